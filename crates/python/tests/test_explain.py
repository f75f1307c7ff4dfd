"""`explain` with what both sides know, with what a reader was given, and on a format."""

import gzip

import pytest

import presskit

PPMA = "ppm:order=2,escape=a,exclusion=off,update-exclusion=off+arith:width=6"


def test_an_alphabet_sets_the_first_list_and_rules_out_other_bytes():
    assert "yields the ranks: 3 3 1 0 0 3 3" in presskit.explain("spsssoe", "mtf+plain", alphabet="eops").text
    with pytest.raises(ValueError, match="'b' is not in the alphabet"):
        presskit.explain("the beta", PPMA, alphabet=b"hetac ")


def test_what_was_given_is_decoded():
    assert presskit.explain("elbkkee", "bwt", given=True, row=4).text.endswith('"kelebek"\n')
    assert presskit.explain("0110000", PPMA, given=True, length=3, prime="this is").text.endswith('" th"\n')


def test_tables_show_the_counts_after_a_given_context():
    text = presskit.explain("aaacc", "ppm:order=2+range", alphabet="abc", context="aa", tables=True).text
    assert "after \"aa\": 'a' 3, 'c' 1" in text


def test_a_format_shows_the_tokens_of_another_program():
    assert "copy 4 from 7 back" in presskit.explain(gzip.compress(b"-abracadabra"), "gzip", decode=True).text
