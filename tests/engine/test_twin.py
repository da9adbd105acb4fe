"""The kernel against its NumPy twin, and what must hold of any river."""

import numpy as np
import pytest
from engine.random_rivers import RandomStudy, write_metric
from hypothesis import given, settings
from hypothesis import strategies as st
from small_studies import load

from riversim.engine.drivers import Luck
from riversim.engine.experiment import Experiment
from riversim.engine.fusion import fused
from riversim.engine.kernel.packing import Kernel
from riversim.engine.model import Batch
from riversim.engine.streams import stream_keys
from riversim.engine.twin import run_twin

seeds = st.integers(0, 2**32)


def random_experiment(folder, seed, **changes):
    write_metric(folder)
    return Experiment(load(folder, RandomStudy(seed).data() | changes), draws=np.arange(5))


@settings(max_examples=40)
@given(seed=seeds)
def test_kernel_equals_twin(tmp_path, seed):
    experiment = random_experiment(tmp_path, seed)
    spec, replicates = experiment.study.spec, np.arange(35)
    kernel, drivers = experiment.prepare("other")
    sets = replicates % experiment.sets
    metrics = experiment.supply.years("other", replicates).metrics
    values, _ = drivers.yearly(metrics, Luck(1, spec.years, replicates, sets))
    batch = Batch(experiment.start.state, sets, values, stream_keys(1, "test", replicates) if spec.whole_fish else None)
    twin = run_twin(kernel.model, batch, spec.years)
    for version in [kernel] if spec.whole_fish else [kernel, Kernel(fused(kernel.model))]:
        for fast, slow in zip(version.run(batch, spec.years), twin, strict=True):
            assert np.isfinite(fast).all()
            np.testing.assert_allclose(fast, slow, rtol=1e-7, atol=1e-6)


@given(seed=seeds)
def test_every_fish_is_accounted_for(tmp_path, seed):
    experiment = random_experiment(tmp_path, seed, years=1, whole_fish=False)
    paths, cells = experiment.run("other", np.arange(5)), experiment.builder.layout.real_cells
    flow = {name: values[0] for name, values in paths.measures.items()}
    gained = experiment.start.state[:cells].sum(0) + flow["recruits"] + flow["stocked"]
    lost = sum(flow[name] for name in ("harvest", "release_deaths", "natural_deaths", "emigrants", "removed"))
    np.testing.assert_allclose(gained, paths.final[:cells].sum(0) + lost, rtol=1e-9)
    assert min(flow[name].min() for name in flow) > -1e-7


@settings(max_examples=15)
@given(seed=seeds)
def test_a_replicate_does_not_depend_on_its_neighbours(tmp_path, seed):
    experiment = random_experiment(tmp_path, seed)
    together, alone = (
        experiment.run("other", replicates).measures for replicates in (np.arange(70), np.array([41, 17]))
    )
    for name, values in alone.items():
        assert np.array_equal(values, together[name][:, [41, 17]])


@settings(max_examples=15)
@given(seed=seeds)
def test_a_set_in_a_batch_equals_that_set_alone(tmp_path, seed):
    batch = random_experiment(tmp_path, seed, whole_fish=False)
    together = batch.run("other", np.arange(5)).measures
    alone = Experiment(batch.study, draws=np.array([3])).run("other", np.array([3])).measures
    for name, values in alone.items():
        assert values[:, 0] == pytest.approx(together[name][:, 3], rel=1e-7, abs=1e-6)
