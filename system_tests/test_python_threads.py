"""Threads share a Pattern and a Multi, with or without the GIL."""

import sys
import sysconfig
from concurrent.futures import ThreadPoolExecutor


def test_threads_share_what_is_compiled(kmpx):
    pattern, multi, text = kmpx.Pattern("яa"), kmpx.Multi({"яa": "-"}), "яa " * 2000

    def search(_):
        return pattern.count(text), multi.count(text), len(kmpx.Scanner(multi).feed(text)), multi.replace(text)

    with ThreadPoolExecutor(8) as pool:
        assert set(pool.map(search, range(200))) == {(2000, 2000, 2000, "- " * 2000)}
    if sysconfig.get_config_var("Py_GIL_DISABLED"):
        assert not sys._is_gil_enabled()
