"""The manual's pages, and the examples in them."""

import re
import shlex
from pathlib import Path
from string import Template

ROOT = Path(__file__).parents[2]
PAGES = {
    str(page.relative_to(ROOT)): page.read_text("utf-8")
    for page in [ROOT / "README.md", *sorted(ROOT.glob("docs/**/*.md"))]
}
_BLOCK = re.compile(r"^```(\w*)\n(.*?)^```", re.M | re.S)


def page(name):
    """The text of the one page with this file name."""
    (text,) = (text for path, text in PAGES.items() if Path(path).name == name)
    return text


def defined_tests():
    code = "".join(path.read_text("utf-8") for path in ROOT.glob("tests/**/*.py"))
    return set(re.findall(r"def (test_\w+)", code))


def blocks(text, *languages):
    return [code for language, code in _BLOCK.findall(text) if language in languages]


def prose(text):
    return _BLOCK.sub("", text)


def commands(text):
    """The arguments of each `neurochair` command in a page's shell examples."""
    found, variables = [], {}
    for line in "".join(blocks(text, "sh", "console")).replace("\\\n", "").splitlines():
        if assignment := re.fullmatch(r"(\w+)=(\S+|\".*\")", line):
            variables[assignment[1]] = assignment[2].strip('"')
        elif command := re.match(r"(?:\$ |until |sudo -u \w+ \S*/)?neurochair ([^;&|]*)", line):
            words = shlex.split(Template(command[1]).substitute(variables), comments=True)
            found.append([name for word in words for name in _without_braces(word)])
    return found


def _without_braces(word):
    if braces := re.fullmatch(r"(.*)\{(.*)\}(.*)", word):
        return [braces[1] + choice + braces[3] for choice in braces[2].split(",")]
    return [word]
