"""Playwright's `expect`, patient with Streamlit."""

import time

from playwright import sync_api

REDRAW_S, POLL_S = 30, 0.2


class expect:
    """While a page is redrawn, an element can stand beside its old self. Playwright would give up on that at once."""

    def __init__(self, actual):
        self._assertions = sync_api.expect(actual)

    def __getattr__(self, name):
        def check(*arguments, **options):
            for _ in range(int(REDRAW_S / POLL_S)):
                try:
                    return getattr(self._assertions, name)(*arguments, **options)
                except AssertionError as error:
                    if "strict mode violation" not in str(error):
                        raise
                    time.sleep(POLL_S)
            return getattr(self._assertions, name)(*arguments, **options)

        return check
