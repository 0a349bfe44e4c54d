"""What a user sees on the Fit page."""

from playwright.sync_api import expect

import core
from core.models.methods import in_rows


def expect_fits(page, settings):
    models = core.compare(settings)["models"]
    rhos = [f"ρ = {models[name]['rho']:.3f}" for row in in_rows(models) for name in row]
    expect(page.locator(".card .rho")).to_have_text([rho.replace("-", "−") for rho in rhos])
    return tuple(rhos)
