"""A released sampler keeps its counts for good. tests/golden.py describes the cases."""

import json

import golden
import pytest

PINNED = json.loads(golden.PINNED.read_text())


def test_every_scene_and_variation_is_pinned():
    assert set(PINNED["scenes"]) == set(golden.scene_cases())
    assert set(PINNED["variations"]) == set(golden.variations())
    assert not golden.unpinned_variations(PINNED), "run tests/golden.py"


@pytest.mark.parametrize("name", PINNED["scenes"])
def test_scene_keeps_its_counts_and_its_names(name):
    assert golden.scene_entry(name) == PINNED["scenes"][name]


@pytest.mark.parametrize("name", PINNED["variations"])
def test_variation_keeps_its_counts(name):
    assert golden.checksum(golden.variation_case(name)) == PINNED["variations"][name]


@pytest.mark.parametrize("group", PINNED["groups"])
def test_group_of_variations_keeps_its_counts(group):
    assert golden.checksum(golden.group_case(group)) == PINNED["groups"][group]
