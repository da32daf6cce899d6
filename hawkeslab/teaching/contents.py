"""The lessons of the course, in order. A lesson's number is its place in this list.

The site and `hawkeslab course` read the list. `tools/write_contents.py` writes it into the README,
the map in the first lesson and the plans for teachers.
"""

from dataclasses import KW_ONLY, dataclass

METHOD = "The method"
EXPERIMENTS = "The paper's experiments, and markets"
BEYOND = "Beyond the paper"
PARTS = (METHOD, EXPERIMENTS, BEYOND)


@dataclass(frozen=True)
class Lesson:
    """One lesson of the course."""

    topic: str  # the file's name, without its number
    title: str
    question: str  # what the lesson answers
    part: str
    _: KW_ONLY
    needs: tuple[str, ...] = ()  # the topics that a student must have read first
    builds: str = ""  # what a student writes in its "Build it" exercises
    on_short_path: bool = False  # whether it is needed to follow the paper alone
    formerly: str = ""  # the name that it had in earlier releases, if that was another

    @property
    def number(self) -> str:
        """Such as "02"."""
        return f"{LESSONS.index(self):02}"

    @property
    def name(self) -> str:
        """The file's name without its ending, such as "02_likelihood"."""
        return f"{self.number}_{self.topic}"


LESSONS = (
    Lesson(
        "quick_tour",
        "Quick tour",
        "What does the method do?",
        METHOD,
        on_short_path=True,
    ),
    Lesson(
        "events_that_cause_events",
        "Events that cause events",
        "What is a Hawkes process, and how do we simulate one?",
        METHOD,
        builds="Thinning",
        on_short_path=True,
    ),
    Lesson(
        "likelihood",
        "Likelihood and time rescaling",
        "How do we fit and test a model, and how can the result mislead us?",
        METHOD,
        needs=("events_that_cause_events",),
        builds="The likelihood in O(n), and time rescaling",
        on_short_path=True,
    ),
    Lesson(
        "splines_in_natural_time",
        "B-splines in natural time",
        "How can one curve follow both slow and sudden changes?",
        METHOD,
        needs=("likelihood",),
        builds="The basis in natural time",
        on_short_path=True,
    ),
    Lesson(
        "prior_and_mode",
        "The prior and the mode",
        "How do we ask for a smooth curve, and find the most probable one?",
        METHOD,
        needs=("splines_in_natural_time",),
        builds="The prior's precision, and Newton's method for the mode",
        on_short_path=True,
        formerly="04_prior_and_evidence",
    ),
    Lesson(
        "evidence",
        "The evidence",
        "How can the data choose the smoothness?",
        METHOD,
        needs=("prior_and_mode",),
        builds="Laplace's approximation of the evidence",
        on_short_path=True,
        formerly="04_prior_and_evidence",
    ),
    Lesson(
        "theory_and_checks",
        "The theory, and checking a fit",
        "What is the theory, and how do we check a fit?",
        METHOD,
        needs=("evidence",),
        formerly="19_theory_and_checks",
    ),
    Lesson(
        "u_shape",
        "The U-shape",
        "Does the method recover a slow daily pattern?",
        EXPERIMENTS,
        needs=("evidence",),
        formerly="05_u_shape",
    ),
    Lesson(
        "news_shock",
        "The news shock",
        "Does the method recover a sudden shock?",
        EXPERIMENTS,
        needs=("evidence",),
        builds="A fit of the news shock, from the earlier functions",
        on_short_path=True,
        formerly="06_news_shock",
    ),
    Lesson(
        "trades_to_events",
        "From trades to events",
        "How do raw trades become events?",
        EXPERIMENTS,
        needs=("likelihood",),
        builds="The trade filter",
        on_short_path=True,
        formerly="07_trades_to_events",
    ),
    Lesson(
        "four_days",
        "Four trading days",
        "How do the models differ on calm days and on days with news?",
        EXPERIMENTS,
        needs=("news_shock", "trades_to_events"),
        on_short_path=True,
        formerly="08_four_days",
    ),
    Lesson(
        "which_model",
        "Which model?",
        "Which model has the best score over many days?",
        EXPERIMENTS,
        needs=("four_days",),
        on_short_path=True,
        formerly="09_which_model",
    ),
    Lesson(
        "how_endogenous",
        "How endogenous is the market?",
        "What share of a market's moves is triggered by earlier moves?",
        EXPERIMENTS,
        needs=("which_model",),
        on_short_path=True,
        formerly="10_how_endogenous",
    ),
    Lesson(
        "a_real_market",
        "A real market",
        "Do the paper's findings hold in another, real market?",
        EXPERIMENTS,
        needs=("how_endogenous",),
        formerly="18_a_real_market",
    ),
    Lesson(
        "your_own_data",
        "Your own data",
        "How do you analyse a file of your own?",
        BEYOND,
        needs=("quick_tour",),
        formerly="11_your_own_data",
    ),
    Lesson(
        "causes_and_forecasts",
        "Causes and forecasts",
        "Which event triggered which, and what happens next?",
        BEYOND,
        needs=("likelihood",),
        formerly="12_causes_and_forecasts",
    ),
    Lesson(
        "em_and_the_kernel",
        "EM, and the kernel's shape",
        "Can we estimate the kernel without assuming its shape?",
        BEYOND,
        needs=("causes_and_forecasts",),
        formerly="20_em_and_the_kernel",
    ),
    Lesson(
        "real_time",
        "The background in real time",
        "Can we follow the background while the events arrive?",
        BEYOND,
        needs=("news_shock",),
        formerly="13_real_time",
    ),
    Lesson(
        "news_or_contagion",
        "News or contagion?",
        "Did a burst come from outside, or from triggering?",
        BEYOND,
        needs=("real_time",),
        formerly="14_news_or_contagion",
    ),
    Lesson(
        "long_memory",
        "Long memory and criticality",
        "Is a market nearly critical, or does it only look so?",
        BEYOND,
        needs=("news_or_contagion",),
        formerly="15_long_memory",
    ),
    Lesson(
        "earthquakes",
        "Earthquakes",
        "Which earthquake caused which, and how many more will come?",
        BEYOND,
        needs=("your_own_data", "causes_and_forecasts", "long_memory"),
        formerly="16_earthquakes",
    ),
    Lesson(
        "who_excites_whom",
        "Who excites whom?",
        "With several streams of events, which stream excites which?",
        BEYOND,
        needs=("news_or_contagion",),
        formerly="17_who_excites_whom",
    ),
    Lesson(
        "outside_knowledge",
        "Using outside knowledge",
        "Can covariates or more days settle what one record cannot?",
        BEYOND,
        needs=("news_or_contagion",),
        formerly="21_outside_knowledge",
    ),
)
BY_TOPIC = {lesson.topic: lesson for lesson in LESSONS}


def moves() -> dict[str, list[Lesson]]:
    """Each name from an earlier release, and the lessons that now hold its text."""
    moved: dict[str, list[Lesson]] = {}
    for lesson in LESSONS:
        if lesson.formerly:
            moved.setdefault(lesson.formerly, []).append(lesson)
    return dict(sorted(moved.items()))
