"""An invented company whose members are asked again and again who is good at what."""

from dataclasses import dataclass

import numpy as np

from vouchrank.ranking.data.arrays import Arcs

MOST_NAMED = 8


@dataclass
class Company:
    """Ability is normal, and half of its variance is shared by all of a member's skills."""

    seed: int
    members: int = 300
    skills: int = 1
    offices: tuple = (0.5, 0.3, 0.2)
    answering: float = 0.7
    named: float = 3.0
    """How many colleagues an answer names for each skill, on average."""
    discernment: float = 1.2
    """What one deviation of ability adds to the log-odds of being named."""
    nearness: float = 1.0
    """What a shared office adds, beside that."""
    favour: float = 0.0
    """What being in the last office adds: the planted bias."""

    def __post_init__(self):
        self.random = random = np.random.default_rng(self.seed)
        self.office = random.choice(len(self.offices), self.members, p=self.offices)
        general, own = (
            random.normal(size=self.members),
            random.normal(size=(self.skills, self.members)),
        )
        self.ability = (general + own) / np.sqrt(2)

    def survey(self):
        """The arcs of each skill. Who answers, and whom they name, is drawn anew each time."""
        random, office = self.random, self.office
        asked = np.flatnonzero(random.random(self.members) < self.answering)
        # Divided by the size, or a large office would keep more of its say, which is a bias.
        near = (office[asked, None] == office) / np.bincount(office)[office] * self.members
        odds = np.log1p(np.expm1(self.nearness) * near / len(self.offices))
        odds += self.favour * (office == len(self.offices) - 1)
        odds[np.arange(len(asked)), asked] = -np.inf
        for ability in self.ability:
            liking = odds + self.discernment * ability - np.log(random.exponential(size=odds.shape))
            best = np.argsort(-liking, axis=1)[:, :MOST_NAMED]
            count = np.minimum(1 + random.poisson(self.named - 1, len(asked)), MOST_NAMED)
            named = best[np.arange(MOST_NAMED) < count[:, None]]
            order = np.argsort(named, kind="stable")
            yield Arcs(np.repeat(asked, count)[order], named[order], np.ones(len(named)))
