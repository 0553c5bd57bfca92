"""Processes that share nothing with this one: not its memory, and not the libraries that it has loaded."""

from concurrent.futures import ProcessPoolExecutor
from multiprocessing import get_context


def separate_pool(workers: int) -> ProcessPoolExecutor:
    return ProcessPoolExecutor(workers, mp_context=get_context("spawn"))
