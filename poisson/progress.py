"""Progress bars on standard error, under their public name."""

from poisson.support.progress import progress, progress_bar

__all__ = ["progress", "progress_bar"]
