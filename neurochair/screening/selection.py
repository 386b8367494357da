"""Choose three electrodes, and score the choice on trials that it did not see."""

from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np
from numpy.typing import NDArray
from scipy import stats

from edge.channels import CENTRE
from neurochair.screening import scalp
from neurochair.screening.arrays import Flags, Floats, Ints
from neurochair.screening.classifier import Task, best_electrodes, says_first

ELECTRODES = 3
FOLDS = 5
FEWEST_TO_HOLD_OUT = 10

# Among dozens of electrodes, some look good by luck. One far from the motor cortex must earn
# its place twice over.
_TRUST_OFF_THE_STRIP = 0.5
# Besag and Clifford's rule: once this many shuffles have done as well, more would change nothing.
_ENOUGH_AS_GOOD = 10
_Z_95 = 1.96


@dataclass(frozen=True)
class Estimate:
    """A figure and its rough 95% interval."""

    value: float
    low: float
    high: float


@dataclass(frozen=True)
class HeldOut:
    """Balanced accuracy on unseen trials. The standard needs C3, Cz and C4 in the recording.

    `p_value` is the share of label shuffles that did as well as the recommended electrodes.
    """

    searched: Estimate
    standard: Estimate | None
    gain: Estimate | None
    p_value: float = 1.0


@dataclass(frozen=True)
class Choice:
    """What the search found, and what is recommended: C3, Cz and C4 if the search did no better.

    The scores are None where there are too few trials to hold some out.
    """

    searched: tuple[str, ...]
    recommended: tuple[str, ...]
    left_right: HeldOut | None = None
    imagery_rest: HeldOut | None = None

    @property
    def gain_may_be_luck(self) -> bool:
        """Whether the search was compared with the standard, and clearly won neither task."""
        gains = [each.gain for each in (self.left_right, self.imagery_rest) if each and each.gain]
        return bool(gains) and all(gain.low <= 0 for gain in gains)

    def accuracy(self, scores: HeldOut | None) -> Estimate | None:
        """The score of the recommended electrodes."""
        if scores is None:
            return None
        return scores.searched if self.recommended == self.searched else scores.standard


def choose_channels(
    powers: Floats, labels: Sequence[str], run: Ints, channels: Sequence[str], shuffles: int
) -> Choice:
    """Search on all trials; score that search by repeating it without each fifth of the time."""
    search = _Search(powers, channels)
    kinds = np.array(labels)
    tasks = _tasks(kinds)
    searched = tuple(channels[index] for index in sorted(search.best(tasks)))
    if min(tasks[0].first.sum(), tasks[0].second.sum()) < FEWEST_TO_HOLD_OUT:
        return Choice(searched, searched)

    correct = search.held_out(tasks, scored=range(len(tasks)))
    scores = [_score(rows, task) for rows, task in zip(correct, tasks, strict=True)]
    gains = [score.gain.value for score in scores if score.gain]
    keep_standard = bool(gains) and sum(gains) <= 0
    for index, task in enumerate(tasks):
        observed = _balanced(correct[index, int(keep_standard)], task)
        p_value = _shuffled_p(search, kinds, index, run, observed, shuffles)
        scores[index] = replace(scores[index], p_value=p_value)
    return Choice(searched, CENTRE if keep_standard else searched, *scores)


def _tasks(kinds: NDArray[np.str_]) -> list[Task]:
    """Left against right and, with enough rest, imagery against rest."""
    tasks = [Task(kinds == "left", kinds == "right")]
    if np.sum(kinds == "rest") >= FEWEST_TO_HOLD_OUT:
        tasks.append(Task(kinds != "rest", kinds == "rest"))
    return tasks


class _Search:
    def __init__(self, powers: Floats, channels: Sequence[str]) -> None:
        self._powers = powers
        self._count = min(ELECTRODES, len(channels))
        off_the_strip = np.isin(channels, scalp.off_the_motor_strip(channels))
        self._trust = np.where(off_the_strip, _TRUST_OFF_THE_STRIP, 1.0)
        eyes = np.array([scalp.beside_the_eyes(name) for name in channels])
        if np.sum(~eyes) >= self._count:
            self._trust[eyes] = 0
        has_rival = set(CENTRE) < set(channels)
        self._rivals = [np.flatnonzero(np.isin(channels, CENTRE))] * has_rival

    def best(self, tasks: Sequence[Task]) -> Ints:
        if np.count_nonzero(self._trust) == self._count:
            return np.flatnonzero(self._trust)
        return best_electrodes(self._powers, tasks, self._trust, self._count)

    def held_out(self, tasks: Sequence[Task], scored: Sequence[int]) -> Flags:
        """Which unseen trials were named rightly, as (scored, searched and standard, trials)."""
        trials = self._powers.shape[-1]
        fold = np.arange(trials) * FOLDS // trials
        correct = np.zeros((len(scored), 1 + len(self._rivals), trials), dtype=bool)
        for unseen in (fold == number for number in range(FOLDS)):
            seen = [task.within(~unseen) for task in tasks]
            for column, electrodes in enumerate([self.best(seen), *self._rivals]):
                for row, index in enumerate(scored):
                    said = says_first(self._powers, electrodes, seen[index])
                    correct[row, column, unseen] = (said == tasks[index].first)[unseen]
        return correct


def _shuffled_p(
    search: _Search, kinds: NDArray[np.str_], index: int, run: Ints, observed: float, shuffles: int
) -> float:
    """Repeat the whole search with the labels of one task shuffled inside each recording.

    Cross-validated answers are not independent, so a binomial test would flatter them.
    """
    rng = np.random.default_rng(0)
    task = _tasks(kinds)[index]
    each_run = [np.flatnonzero((task.first | task.second) & (run == at)) for at in np.unique(run)]
    shuffled, as_good = kinds.copy(), 0
    for done in range(1, shuffles + 1):
        for trials in each_run:
            shuffled[trials] = rng.permutation(kinds[trials])
        tasks = _tasks(shuffled)
        correct = search.held_out(tasks, scored=[index])[0]
        # The shuffle takes the better of the two sets, since the recommendation had that choice.
        as_good += max(_balanced(row, tasks[index]) for row in correct) >= observed - 1e-9
        if as_good == _ENOUGH_AS_GOOD:
            return as_good / done
    return (as_good + 1) / (shuffles + 1)


def _balanced(per_trial: Flags | Floats, task: Task) -> float:
    return float(per_trial[task.first].mean() + per_trial[task.second].mean()) / 2


def _score(correct: Flags, task: Task) -> HeldOut:
    # Balanced accuracy is as precise as this many trials, evenly split, would be.
    trials = round(float(stats.hmean([task.first.sum(), task.second.sum()])) * 2)
    accuracies = []
    for row in correct:
        value = _balanced(row, task)
        interval = stats.binomtest(round(value * trials), trials).proportion_ci(method="wilson")
        low, high = min(value, float(interval.low)), max(value, float(interval.high))
        accuracies.append(Estimate(value, low, high))
    if len(correct) == 1:
        return HeldOut(accuracies[0], None, None)
    difference = correct[0].astype(float) - correct[1]
    gain = _balanced(difference, task)
    # One added disagreement keeps the interval open where the two sets always agreed.
    variance = difference[task.first | task.second].var() + 1 / trials
    margin = _Z_95 * float(np.sqrt(variance / trials))
    return HeldOut(accuracies[0], accuracies[1], Estimate(gain, gain - margin, gain + margin))
