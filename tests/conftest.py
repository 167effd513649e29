"""Gives every test the built program and a scratch folder."""
import pytest

from support.program import Program


@pytest.fixture
def tweenray(tmp_path):
    return Program(tmp_path)
