"""A model of late departures, and how well it does on flights later than all that it has seen."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Iterable, Mapping
from datetime import date, timedelta
from typing import TypedDict

from pyspark.ml import Pipeline, PipelineModel
from pyspark.ml.classification import LogisticRegression
from pyspark.ml.feature import FeatureHasher, SQLTransformer
from pyspark.sql import DataFrame
from pyspark.sql import functions as F

from .features import HISTORIES, USUAL_SHARE

SHARES = [name for spans in HISTORIES.values() for name in spans]

# Each input as SQL, with a neutral value for what is missing. The month is left out: a test on later months
# would meet ones that the model has never seen.
NUMBERS = {
    **{f"odds_{name}": f"ln(1 / (1 / coalesce({name}, {USUAL_SHARE}) - 1))" for name in SHARES},
    "wet": "cast(coalesce(precipitation_mm, 0) > 0 AS double)",
    "humid": "greatest(0, coalesce(humidity, 60) - 60) / 40",
    "freezing": "greatest(0, -coalesce(temp_c, yesterday_temp_min_c, 0)) / 10",
    "hot": "greatest(0, coalesce(temp_c, 0) - 20) / 10",
    "windy": "least(15, greatest(0, coalesce(wind_speed_ms, 0) - 4)) / 10",
    "murky": "1 - least(16, coalesce(visibility_km, 16)) / 16",
    "pressure": "(coalesce(pressure_hpa, 1015) - 1015) / 10",
    "rained": "ln(1 + coalesce(yesterday_precipitation_mm, 0))",
    "snowed": "ln(1 + coalesce(yesterday_snow_mm, 0))",
    "near_holiday": "1 / (1 + days_to_holiday)",
    "miles": "coalesce(distance, 800) / 1000",
}
CATEGORIES = ["departure_hour", "day_of_week", "carrier", "origin"]

# Predictions are kept to this many digits, which is also what the curve is drawn from.
DIGITS = 4


class Confusion(TypedDict):
    true_positives: int
    false_positives: int
    false_negatives: int
    true_negatives: int


class Bin(TypedDict):
    flights: int
    predicted: float
    observed: float


class Scores(TypedDict):
    auc: float
    brier: float
    confusion: Confusion
    calibration: list[Bin]


def default_split(first: date, last: date) -> date:
    """The last two calendar months, or with less than half a year, the last fifth of the days."""
    if (last - first).days < 180:
        return last - timedelta((last - first).days // 5)
    return (last.replace(day=1) - timedelta(1)).replace(day=1)


def train(known: DataFrame) -> PipelineModel:
    """The whole way from a row of the enriched table to a probability, so that the saved model needs nothing else."""
    inputs = ", ".join(f"cast({sql} AS double) AS x_{name}" for name, sql in NUMBERS.items())
    columns = [*(f"x_{name}" for name in NUMBERS), *CATEGORIES]
    stages = Pipeline(
        stages=[
            SQLTransformer(statement=f"SELECT *, {inputs}, cast(late AS double) AS label FROM __THIS__"),
            FeatureHasher(
                inputCols=columns, categoricalCols=CATEGORIES, outputCol="features", numFeatures=1 << 15
            ),
            LogisticRegression(maxIter=40, regParam=0.002, tol=1e-5),
        ]
    )
    return stages.fit(known)


def predict(model: PipelineModel, known: DataFrame, flights: DataFrame) -> DataFrame:
    """With `probability`, and `baseline`: the share of late flights at that hour, which takes no model."""
    late = F.avg(F.col("late").cast("double"))
    by_hour = known.groupBy("departure_hour").agg(late.alias("baseline"))
    # pyspark.ml.functions has vector_to_array, but importing it takes pandas, which EMR on EKS need not have.
    of_being_late = F.split(F.col("probability").cast("string"), r"[,\]]")[1].cast("double")
    return (
        model.transform(flights)
        .withColumn("probability", F.round(of_being_late, DIGITS))
        .join(F.broadcast(by_hour), "departure_hour", "left")
        .withColumn("baseline", F.round(F.coalesce("baseline", F.lit(USUAL_SHARE)), DIGITS))
    )


def tally(predictions: DataFrame, score: str) -> dict[float, tuple[int, int]]:
    """How many flights with each score were late, and how many were not."""
    counts = (
        predictions.where(F.col("late").isNotNull())
        .groupBy(score)
        .agg(F.count_if("late"), F.count_if(~F.col("late")))
    )
    return {row[0]: (row[1], row[2]) for row in counts.collect()}


def evaluate(counts: Mapping[float, tuple[int, int]], cutoff: float) -> Scores:
    def totals(scores: Iterable[float]) -> tuple[int, int]:
        pairs = [counts[score] for score in scores]
        return sum(late for late, _ in pairs), sum(on_time for _, on_time in pairs)

    positives, negatives = totals(counts)
    hits, alarms = totals(score for score in counts if score >= cutoff)
    # The chance that a late flight scores above one that is on time, with ties counting half.
    wins, below = 0.0, 0
    bins: dict[int, list[float]] = defaultdict(list)
    for score, (late, on_time) in sorted(counts.items()):
        wins += late * (below + on_time / 2)
        below += on_time
        bins[min(9, int(score * 10))].append(score)

    def describe(scores: list[float]) -> Bin:
        late, on_time = totals(scores)
        predicted = sum(score * sum(counts[score]) for score in scores)
        return {
            "flights": late + on_time,
            "predicted": predicted / (late + on_time),
            "observed": late / (late + on_time),
        }

    errors = sum(late * (1 - score) ** 2 + on_time * score**2 for score, (late, on_time) in counts.items())
    return {
        "auc": wins / (positives * negatives) if positives and negatives else 0.5,
        "brier": errors / (positives + negatives),
        "confusion": {
            "true_positives": hits,
            "false_positives": alarms,
            "false_negatives": positives - hits,
            "true_negatives": negatives - alarms,
        },
        "calibration": [describe(scores) for scores in bins.values()],
    }
