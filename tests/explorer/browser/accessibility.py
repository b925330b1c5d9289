"""Finds what axe-core calls a serious or critical violation. No part of a page is left out."""

from axe_playwright_python.sync_playwright import Axe


def serious_violations(page):
    return [
        f"{violation['id']}: {node['html'][:250]} {node['failureSummary']}"
        for violation in Axe().run(page).response["violations"]
        for node in violation["nodes"]
        if node["impact"] in ("serious", "critical")
    ]
