"""Where the class has got to: the day, the run, and the frame on the screen."""

from dataclasses import dataclass, field
from functools import cached_property

from orsched.analysis.teaching.example import EXAMPLE, FIGURE_1, Chromosome
from orsched.analysis.teaching.generations import Birth, Generation, Trace, trace
from orsched.analysis.teaching.steps import covert_decisions
from orsched.model import Day
from orsched.solvers import Settings
from orsched.ui import compilation

# Each chapter, with the packages of kernels that it cannot be drawn without.
KERNELS: dict[str, tuple[str, ...]] = {
    "The problem": (),
    "The loop": (),
    "Chromosome": (),
    **dict.fromkeys(("COVERT", "Roulette", "Crossover", "Mutation", "Selection", "Whole run"), ("paper",)),
    "Beat the solver": (),
    "The tuned method": ("paper", "search"),
}
CHAPTERS = tuple(KERNELS)
CROSSOVER_FRAMES, TUNED_FRAMES = 4, 4
# Small enough to show everyone. With this seed, the example's first generation uses both mutations.
LESSON_SETTINGS = Settings("paper", population=8, pc=0.5, pm=0.25, iterations=60, seed=120)


@dataclass
class Arrangement:
    """A chromosome being edited, and the gene that was picked up."""

    chromosome: Chromosome
    picked: int | None = None
    edits: int = 0

    def set(self, chromosome: Chromosome) -> None:
        self.chromosome, self.picked = chromosome, None
        self.edits += 1

    def pick(self, case: int) -> None:
        """The first pick holds a case; the second swaps the two."""
        if self.picked is None:
            self.picked = case
            self.edits += 1
        else:
            self.set(self.chromosome.swapped(self.picked, case))

    def move_picked(self, room: int) -> None:
        if self.picked is not None:
            self.set(self.chromosome.moved(self.picked, room))


@dataclass
class Lesson:
    """The chapter on COVERT comes before any child is born, so it opens on the student's own chromosome."""

    day: Day = EXAMPLE
    settings: Settings = LESSON_SETTINGS
    chapter: str = CHAPTERS[0]
    frame: int = 0
    generation_number: int = 1
    child: int = 0
    covert_on_own: bool = True
    own: Arrangement = field(default_factory=lambda: Arrangement(FIGURE_1))
    attempt: Arrangement = field(default_factory=lambda: Arrangement(FIGURE_1))
    shown_population: int | None = None  # None for the last
    shown_at: float = 0
    playing: bool = False
    revision: int = 0

    @cached_property
    def trace(self) -> Trace:
        return trace(self.day, self.settings)

    @property
    def generation(self) -> Generation:
        return self.trace.generations[self.generation_number - 1]

    @property
    def birth(self) -> Birth | None:
        """None where Pc is too small to give a child."""
        return self.generation.births[self.child] if self.generation.births else None

    @property
    def covert_input(self) -> Chromosome:
        return self.own.chromosome if self.covert_on_own or not self.birth else self.birth.crossed

    @property
    def ready(self) -> bool:
        """Whether the open chapter's kernels are compiled."""
        packages = KERNELS[self.chapter]
        return not packages or compilation.finished(*packages)

    @property
    def frames(self) -> int:
        if not self.ready:
            return 1
        match self.chapter:
            case "Crossover" if self.birth:
                return CROSSOVER_FRAMES
            case "COVERT":
                return len(covert_decisions(self.day, self.covert_input)) + 2
            case "Mutation":
                return max(1, len(self.generation.mutations))
            case "Selection":
                return 2
            case "The tuned method":
                return TUNED_FRAMES
        return 1

    def restart(self, day: Day, settings: Settings) -> None:
        """The student's chromosomes are kept for as long as they fit the day."""
        if (len(day.cases), len(day.rooms)) != (len(self.day.cases), len(self.day.rooms)):
            for arrangement in (self.own, self.attempt):
                arrangement.set(FIGURE_1 if day == EXAMPLE else Chromosome.in_list_order(day))
        self.day, self.settings = day, settings
        vars(self).pop("trace", None)
        self.frame, self.generation_number, self.child, self.shown_population, self.playing = 0, 1, 0, None, False
        self.revision += 1

    def open(self, chapter: str) -> None:
        self.chapter, self.frame, self.playing = chapter, 0, False

    def open_generation(self, number: int, chapter: str) -> None:
        self.generation_number = number
        self.open(chapter)

    def follow(self, child: int | None) -> None:
        """None is the student's own chromosome."""
        self.child, self.frame = self.child if child is None else child, 0
        if self.chapter == "COVERT":
            self.covert_on_own = child is None

    def open_covert_on_child(self) -> None:
        self.chapter, self.frame, self.covert_on_own = "COVERT", 1, False

    def forward(self) -> None:
        if self.frame + 1 < self.frames:
            self.frame += 1
        elif self.chapter != CHAPTERS[-1]:
            self.open(CHAPTERS[CHAPTERS.index(self.chapter) + 1])

    def back(self) -> None:
        if self.frame:
            self.frame -= 1
        elif self.chapter != CHAPTERS[0]:
            self.open(CHAPTERS[CHAPTERS.index(self.chapter) - 1])
            self.frame = self.frames - 1
