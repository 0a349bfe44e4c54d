"""What a user sees on the Fit page."""

from playwright.sync_api import expect

import core


def expect_fits(page, settings):
    rhos = [f"ρ = {model['rho']:.3f}" for model in core.compare(settings)["models"].values()]
    expect(page.locator(".card .rho")).to_have_text([rho.replace("-", "−") for rho in rhos])
    return tuple(rhos)
