"""What the use cases count for Prometheus. No label holds a study's name, so `/metrics` can be public."""

from prometheus_client import Counter, Histogram

FIT_SECONDS = Histogram(
    "manyfront_fit_seconds",
    "Time for an algorithm to choose a batch",
    ["algorithm"],
    buckets=(0.01, 0.03, 0.1, 0.3, 1, 3, 10, 30, 100),
)
FALLBACKS = Counter("manyfront_fallbacks", "Batches chosen without a model, because the algorithm failed")
RESULTS = Counter("manyfront_results", "Results told", ["outcome"])
