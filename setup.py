"""Finds the packages, so that a new view needs no line here. pyproject.toml has everything else."""

from setuptools import find_packages, setup

setup(
    packages=[*find_packages(include=["navsw", "navsw.*"]), "navsw.assets"],
    package_dir={"navsw.assets": "assets"},
)
