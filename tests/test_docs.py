"""The manual must point only at what exists, and a therapist's part must stay short and plain."""

import ast
import importlib
import os
import re

import pytest

from fpga_bridge import Fault
from neurochair.console.steps import CHECKLIST
from tests.support.manual import PAGES, ROOT, defined_tests, page, prose

SESSION = {name: text for name, text in PAGES.items() if name.startswith("docs/session/")}
WORDS_A_MINUTE = 200


def links(name):
    """Each of a page's links within the project, as the path from the root and the anchor."""
    found = re.findall(r"\]\((?!http)([^)#]*)#?([^)]*)\)", prose(PAGES[name]))
    folder = (ROOT / name).parent
    return [(os.path.relpath(folder / path, ROOT) if path else name, to) for path, to in found]


def anchors(text):
    headings = re.findall(r"^#+ (.*)", prose(text), re.M)
    return {re.sub(r"[^\w -]", "", heading.lower()).replace(" ", "-") for heading in headings}


def product_words():
    """Every text in the product's Python, and the console's pages whole."""
    texts = [path.read_text("utf-8") for path in ROOT.glob("neurochair/console/page/*")]
    for package in ("edge", "fpga_bridge", "neurochair"):
        for path in ROOT.glob(f"{package}/**/*.py"):
            nodes = ast.walk(ast.parse(path.read_text("utf-8")))
            texts += [str(node.value) for node in nodes if isinstance(node, ast.Constant)]
    return "\n".join(texts)


def quoted_messages():
    return re.findall(r'"([^"]+)"', page("messages.md"))


@pytest.mark.parametrize("name", sorted(PAGES))
def test_every_link_leads_somewhere(name):
    for path, anchor in links(name):
        assert (ROOT / path).exists()
        assert not anchor or anchor in anchors(PAGES[path])


def test_every_page_is_in_its_index_and_every_picture_is_shown():
    for name in PAGES.keys() - {"README.md"}:
        folder, file = name.rsplit("/", 1)
        index = "README.md" if file == "README.md" else f"{folder}/README.md"
        assert name in dict(links(index))
    shown = {path for name in PAGES for path, _ in links(name)}
    assert {str(path.relative_to(ROOT)) for path in ROOT.glob("docs/images/*")} <= shown


def test_every_page_that_the_code_names_exists():
    places = ("edge", "fpga_bridge", "hw", "neurochair", "sim", "systemd")
    files = [path for place in places for path in ROOT.glob(f"{place}/**/*") if path.is_file()]
    code = b"\n".join(path.read_bytes() for path in files if path.suffix != ".pyc")
    named = {name.decode() for name in re.findall(rb"(?<![\w/])docs/[\w/-]+\.md", code)}
    assert set() < named <= PAGES.keys()


def test_every_test_that_the_manual_names_exists():
    named = set(re.findall(r"`(test_[a-z]\w+)`", "".join(PAGES.values())))
    assert named
    assert named - defined_tests() == set()


def test_every_promised_name_can_be_imported():
    table = page("architecture.md").partition("| Import from |")[2].partition("\n\n")[0]
    rows = [re.findall(r"`([\w.]+)`", row) for row in table.splitlines()[2:]]
    assert rows
    for module, *names in rows:
        assert set(names) <= set(importlib.import_module(module).__all__)


def test_the_therapist_s_path_takes_15_minutes_and_its_checklist_one_page():
    assert 0 < len("\n".join(SESSION.values()).split()) <= 15 * WORDS_A_MINUTE
    assert len(page("checklist.md").split()) <= 350


@pytest.mark.parametrize("name", sorted(SESSION))
def test_the_therapist_s_path_names_no_source_file_test_or_setting(name):
    read = re.sub(r"\]\([^)]*\)", "]", SESSION[name])
    assert re.findall(r"\w\.(?:py|js|toml|json|md|sh|html)\b|\w/\w|[a-z]_[a-z]", read) == []


def test_every_message_that_the_therapist_looks_up_is_one_that_the_product_gives():
    said = product_words()
    assert [words for words in quoted_messages() if words not in said] == []


@pytest.mark.parametrize("fault", [fault for fault in Fault if fault is not Fault.NONE])
def test_the_therapist_can_look_up_every_fault_of_the_controller(fault):
    assert any(words in fault.message for words in quoted_messages())


def test_the_printed_checklist_holds_the_console_s():
    assert [item for item in CHECKLIST.values() if item not in page("checklist.md")] == []
