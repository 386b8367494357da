from dataclasses import replace

import numpy as np
import pytest

from edge.channels import CENTRE
from neurochair.training import TrainingOptions, train_profile
from neurochair.training.electrodes import choose_electrodes, electrode_sets
from tests.support.decoder import calibration


def widened(motor, others):
    info = replace(motor.info, channels=(*CENTRE, "CP3", "CP4"))
    return replace(motor, info=info, samples_uv=np.vstack((motor.samples_uv, others)))


@pytest.mark.parametrize(("others", "count"), [("telling", 5), ("noise", 3), ("flat", 3)])
def test_more_electrodes_are_kept_only_if_they_help(others, count):
    skilled, unskilled = calibration(0, 8), calibration(0, 8, skill=0.0)
    noise = np.random.default_rng(0).normal(0, 10, (2, skilled.samples_uv.shape[1]))
    recording = {
        "telling": widened(unskilled, skilled.samples_uv[[0, 2]] + noise / 10),
        "noise": widened(skilled, noise),
        "flat": widened(skilled, 0 * noise),
    }[others]
    sets = electrode_sets([recording], TrainingOptions())
    assert len(choose_electrodes([recording], sets, lambda done, stage: None).channels) == count


def test_days_with_different_electrodes_train_on_those_that_they_share():
    days = [calibration(0, 1, channels=(*CENTRE, "FC3", "Fp1")), calibration(1, 1)]
    assert electrode_sets(days, TrainingOptions()) == [CENTRE]


def test_a_quick_fit_between_blocks_already_tells_the_sides_apart():
    profile = train_profile([calibration(0, 6)], TrainingOptions(quick=True))
    assert profile.cv_accuracy >= 0.9
    assert (profile.steer, profile.can_steer("asked")) == ("menu", False)
