"""The lessons that come with navsw, for the tests that go through all of them."""

from navsw.web.views import DASHBOARD
from navsw.web.views.lessons.curriculum import Curriculum
from navsw.web.views.lessons.evaluator import Evaluator

SCRIPT = Evaluator([view for view in DASHBOARD.views.values() if view.name != "lessons"])
CATALOGUE = Curriculum(SCRIPT).current()
CORE, SECOND, BEYOND, HOMEWORK = (CATALOGUE.listed(section) for section in CATALOGUE.sections)
LESSONS = {lesson.name: lesson for lesson in (*CORE, *SECOND, *BEYOND)}
EXERCISES = {lesson.name: lesson for lesson in HOMEWORK}
STEPS = [(name, n) for name, lesson in LESSONS.items() for n in range(1, len(lesson.steps) + 1)]


def fact(name, which):
    return SCRIPT.fact(LESSONS[name], which)
