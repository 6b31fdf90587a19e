"""Why an answer got no verdict: a word for the status, and a sentence for the student."""

from ...exercises import Exercise
from ...exercises.verdict import Feedback, Verdict

INCIDENTS = {
    "missing": ("not found", "No function of this name was found. Keep the name of the template."),
    "syntax": ("syntax error", "Python cannot read this answer."),
    "timeout": ("timeout", "Your code ran out of time. Look for a loop that never ends."),
    "memory": ("memory limit", "Your code needed too much memory."),
    "output": ("output limit", "Your code printed too much."),
    "disk": ("disk limit", "Your code wrote too much to files."),
    "processes": ("process limit", "Your code started too many processes."),
    "crash": ("crash", "Python itself ended while your code ran."),
    "fault": ("the check itself failed", "The check failed to run. Please tell your lecturer."),
}


def no_points(exercise: Exercise, key: str, detail: str = "") -> Verdict:
    return Verdict(exercise.name, 0, exercise.points, (Feedback(key, INCIDENTS[key][1], detail),))


def incident(verdict: Verdict) -> str | None:
    """The key of the incident behind this verdict, if there was one."""
    for item in verdict.feedback:
        if item.key in INCIDENTS and item.message == INCIDENTS[item.key][1]:
            return item.key
    return None
