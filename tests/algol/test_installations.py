"""Other installations' ALGOL: how each is recognised, its spellings and its procedures."""

import pytest


@pytest.mark.parametrize(
    ("text", "installation", "dialect"),
    [
        ("begin outreal(1, 1) end", "generic", "report"),
        ("begin output(30, 1) end", "kdf9", "whetstone"),
        ('"BEGIN" OUTPUT(30, 1) "END"', "kdf9", "whetstone"),
        ('"BEGIN" OUTREAL(1, 1) "END"', "cdc", "report"),
    ],
)
def test_json_says_which_installation_was_recognised(retro_cli, tmp_path, text, installation, dialect):
    (tmp_path / "p.a60").write_text(text)
    found = retro_cli("algol", "p.a60", "--json").json
    assert (found["installation"], found["dialect"]) == (installation, dialect)
