"""Which encoding a file is taken to be in, and what the report says when that may be wrong."""

import pytest

from navsw.charsets import encoding_of
from tests.spatial.samples import LINKS, NODES, assert_sample, doubted, graphml, read, refusal

TEXTS = ["−4.5,75.5\nn1,0.1\n", "🚉\t35.83\n", "id,x\nМосква,66.53\n", "47°30;64\n", "à\t65.1\n", "a,1\n"]


@pytest.mark.parametrize("encoding", ["utf-8", "utf-16", "utf-32"])
@pytest.mark.parametrize("text", TEXTS)
def test_unicode_is_recognised_however_odd_the_text(text, encoding):
    assert encoding_of(text.encode(encoding)) == encoding


@pytest.mark.parametrize(
    "text", ["à\t65.1\n", "id,x\n“5€”\t77.63\n", "a,1\n" * 100_000 + "Köln,2\n"], ids=len
)
def test_other_text_is_western_wherever_its_first_accent_is(text):
    assert encoding_of(text.encode("cp1252")) == "cp1252"


@pytest.mark.parametrize("encoding", ["utf-8", "utf-16"])
@pytest.mark.parametrize("shift", range(8))
def test_a_long_file_is_never_judged_by_half_a_character(encoding, shift):
    comments = "#é" + "a" * shift + "# 🚉é日12345678\n" * 20_000
    assert_sample(read((NODES + comments).encode(encoding), LINKS))


def test_a_long_western_file_is_known_by_an_accent_near_its_end():
    nodes = "id,x,y\n" + "".join(f"n{row},{row},1\n" for row in range(30_000)) + "Köln,0,2\n"
    assert read(nodes.encode("cp1252"), "from,to\nn0,Köln\n").names == ("n0", "Köln")


def test_text_that_fits_no_usual_encoding_is_refused_until_its_encoding_is_named():
    files = [text.replace("Zürich", "東京").replace("Köln", "代々木") for text in (NODES, LINKS)]
    files = [text.encode("cp932", "replace") for text in files]
    error = refusal(*files)
    assert "encoding=" in str(error)
    assert [choice.keyword for choice in error.choices if choice.value is None] == ["encoding_1"]
    assert read(*files, encoding="cp932").names[:2] == ("東京", "代々木")


def test_an_xml_declaration_names_its_encoding():
    text = graphml().replace("UTF-8", "windows-1251").replace("Zürich", "Омск").replace("Köln", "Уфа")
    assert read(text.encode("cp1251")).names[:2] == ("Омск", "Уфа")


def test_a_file_that_mixes_encodings_is_remarked_on_and_its_stray_byte_can_be_found():
    mixed = NODES.encode().replace("ö".encode(), b"\xf6")
    assert "taken as Windows-1252: 'ZÃ¼rich" in str(read(mixed, LINKS).report)
    assert "a, line 3: this is not valid utf-8" in str(refusal(mixed, LINKS, encoding="utf-8"))
    late = (NODES + "# nothing but a comment\n" * 10_000).encode() + b"# \xf6\n"
    assert_sample(network := read(late, LINKS))
    assert "characters that cannot be read" in str(network.report)


def test_utf_16_without_its_mark_is_remarked_on_and_can_be_named():
    files = [text.replace("Paris", "Győr").encode("utf-16-le") for text in (NODES, LINKS)]
    assert "UTF-16 without its mark" in str(read(files[0], LINKS).report)
    assert "choose its encoding" in str(refusal(*files))
    assert "Győr" in read(*files, encoding="utf-16-le").names


def test_a_guessed_encoding_is_asked_about_if_it_loses_links_with_accented_ids():
    mixed = NODES.encode().replace("ö".encode(), b"\xf6")
    assert doubted(read(mixed, LINKS)) == ["encoding_1"]
    assert doubted(read(mixed, LINKS, encoding_1="cp1252")) == []
    assert doubted(read(NODES.encode("cp1252"), LINKS + "Paris,Nowhere\n")) == []
    assert doubted(read(NODES, LINKS + "Paris,Malmö\n")) == []
