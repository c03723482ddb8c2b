# SPDX-License-Identifier: GPL-2.0
"""The library that the scenarios of vckms-check are written on. docs/scenarios.md describes it."""
