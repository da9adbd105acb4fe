"""Check a study's searches without running them."""

from riversim.study.loading import Study


def check_searches(study: Study) -> None:
    """Raise an InputError for the first thing that is wrong in `sweep`, `optimize` or `sensitivity`."""
    spec = study.spec
    if spec.sweep and spec.sweep.vary:
        from riversim.decisions.sweep import plan_sweep

        plan_sweep(study)
    if spec.optimize and spec.optimize.vary:
        from riversim.decisions.optimize import plan_optimization

        plan_optimization(study)
    if spec.sensitivity:
        from riversim.decisions.sensitivity import plan_sensitivity

        plan_sensitivity(study)
