import ast
import random

import pytest

from helmdg_ngs.grading.extracting.program import Program

TEMPLATE = ast.parse("def answer():\n    raise NotImplementedError").body[0]
DEMO = "raise SystemExit('a demonstration was run')"


def find(*cells):
    return Program(list(cells)).answer("answer", TEMPLATE)


def values(*cells):
    """What the answer returns in each of its readings."""
    results = []
    for reading in find(*cells).readings:
        names = {"__name__": "__main__"}
        for statement in reading:
            exec(statement.code, names)
        results.append(names["answer"]())
    return results


FOUND = {
    "last definition": ["def answer(): return 1", "def answer(): return 7"],
    "template copied below": ["def answer(): return 7", ast.unparse(TEMPLATE)],
    "helper below": ["def answer(): return helper()", DEMO, "def helper(): return 7"],
    "import in another cell": [
        "import no_such_module, math",
        "def answer(): return math.isqrt(49)",
    ],
    "star import": ["from math import *", "def answer(): return isqrt(49)"],
    "two submodules": [
        "import xml.dom\nimport xml.sax",
        "def answer(): return 7 if xml.dom and xml.sax else 0",
    ],
    "alias": ["def mine(): return 7", "answer = mine"],
    "lambda": ["n = 7\nanswer = lambda: n"],
    "result under the same name": ["def answer(): return 7", "answer = answer()"],
    "class": ["class A:\n    n = 7", "def answer(): return A.n"],
    "decorator": ["from functools import cache", "@cache\ndef answer(): return 7"],
    "unknown annotation": ["def answer() -> Unknown: return 7"],
    "filled table": ["t = []\nfor i in range(7):\n    t.append(i)", "def answer(): return len(t)"],
    "item set": ["t = {}", "t['n'] = 7", "def answer(): return t['n']"],
    "counted up": ["n = 3\nn += 4\ndef answer(): return n"],
    "set by a call": ["def setup():\n    global n\n    n = 7\nsetup()", "def answer(): return n"],
    "filled by a call": ["def fill(x): x.append(7)\nt = []\nfill(t)", "def answer(): return t[0]"],
    "guarded import": [
        "try:\n    import math\nexcept ImportError:\n    !pip install math",
        "def answer(): return math.isqrt(49)",
    ],
    "demonstrations": [DEMO, f"def answer(): return 7\n{DEMO}", "answer()\nwhile True: pass"],
    "demonstration on a module": ["import sys", "sys.exit()", "def answer(): return sys and 7"],
    "local name": [f"for n in [1]: {DEMO}", "def answer():\n    n = 7\n    return n"],
    "comprehension": ["n = 7", "t = [n / 0 for n in [1]]", "def answer(): return n"],
    "main part": [f"def answer(): return n\nif __name__ == '__main__':\n    n = 7\n    {DEMO}"],
    "magics": ["%matplotlib inline\n!pip install it's\nx = !ls\nlen?\ndef answer(): return 7"],
    "magic in a function": ["def answer():\n    !ls\n    %time n = 7\n    return n"],
    "timed cell": ["%%time\ndef answer(): return 7"],
    "shell cell": ["def answer(): return 7", "%%bash\ndef answer(): return 1"],
    "modulo is no magic": ["!ls\ndef answer():\n    return (17\n% 10)"],
    "string is no magic": ["!ls\ndef answer():\n    return len('''\n!ls -l''')"],
    "no-break spaces": ["def\xa0answer():\n\xa0\xa0return 7"],
    "indented first line": ["\n import math\ndef answer():\n    return math.isqrt(49)"],
    "indented cell": ["    def answer():\n        return 7"],
    "open bracket above": ["def other():\n    return (1,\n\ndef answer(): return 7"],
    "open string above": ["x = '''oops\n\ndef answer(): return 7"],
    "error below": ["def answer():\n    return [\n7,\n][0]\n)\ndef other(:\n    pass"],
    "stray return": ["def answer(): return 7\nreturn 1"],
    "null byte": ["x = 1\0\ndef answer(): return 7"],
    "deep nesting": ["x = " + "(" * 5000 + "\ndef answer(): return 7"],
}


@pytest.mark.parametrize("cells", FOUND.values(), ids=FOUND)
def test_an_answer_gets_what_it_needs_and_nothing_else(cells):
    assert values(*cells) == [7]


def test_a_name_that_is_used_anew_is_read_both_ways():
    assert values("n = 7\ndef answer(): return n", "for n in range(3): pass") == [7, 2]


def test_an_earlier_definition_of_the_answer_is_never_a_reading():
    assert values("def answer(): return 7", "def answer(): return 1") == [1]


def test_a_syntax_error_is_reported_with_its_place_where_it_matters():
    answer = find("def other(:", "\ndef helper()\n    return 1", "def answer(): return helper()")
    assert answer.syntax_errors == ["Syntax error in cell 2, line 2: expected ':'."]


@pytest.mark.parametrize("seed", range(40))
def test_the_last_reading_agrees_with_running_everything(seed):
    rng = random.Random(seed)
    forms = [
        "{0} = {1} + {n}",
        "{0} += {1}",
        "if {1} % 2:\n    {0} = {n}",
        "for _ in range(2):\n    {0} = {0} + {1}",
        "{0}, {1} = {1}, {0} + {n}",
        "def f(): return {0} + {n}",
        "{0} = f()",
        "t.append({0})",
        "t[0] = {0}",
        "{0} = sum(x + {1} for x in t)",
    ]
    cells = ["a = b = c = d = 1\nt = [0]\ndef f(): return 0"]
    cells += [rng.choice(forms).format(*rng.sample("abcd", 2), n=n) for n in range(25)]
    cells.insert(rng.randrange(len(cells)), "def answer(): return a, f()")
    names = {}
    exec("\n".join(cells), names)
    assert values(*cells)[-1] == names["answer"]()
