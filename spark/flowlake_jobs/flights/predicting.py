"""Predicting delays, as a job."""

from datetime import date

from pyspark.sql import functions as F

from ..settings import JobError
from .context import Context
from .model import Scores, default_split, evaluate, predict, tally, train


def _test_from(context: Context, first: date, last: date) -> date:
    given = context.arguments["test_from"]
    try:
        day = default_split(first, last) if given == "auto" else date.fromisoformat(given)
    except ValueError:
        raise JobError(f"test_from is {given!r}, but has to be a day such as 2013-11-01.") from None
    if not first < day <= last:
        raise JobError(
            f"Testing from {day} leaves nothing to train or test on: outcomes are known from {first} to {last}."
        )
    return day


def predict_delays(context: Context) -> None:
    cutoff = context.number("cutoff", 0, 1)
    flights = context.read("flights_enriched", how_to_fill="flowlake run flight_enrich")
    flown = flights.where(F.col("late").isNotNull())
    [(first, last)] = flown.agg(F.min("flight_date"), F.max("flight_date")).collect()
    if first is None:
        raise JobError("No flight has a departure delay to learn from.")
    # By time and never at random: flights of one stormy day would otherwise give each other away.
    test_from = _test_from(context, first, last)
    known, later = (
        flown.where(F.col("flight_date") < test_from),
        flights.where(F.col("flight_date") >= test_from),
    )

    model = train(known)
    model.write().overwrite().save(f"{context.arguments['model_location']}model")
    predictions = predict(model, known, later).withColumn("predicted_late", F.col("probability") >= cutoff)
    context.replace("flight_predictions", predictions)

    stored = context.read("flight_predictions", how_to_fill=None)
    counts = tally(stored, "probability")
    scores, baseline = evaluate(counts, cutoff), evaluate(tally(stored, "baseline"), cutoff)
    trained, tested = known.count(), sum(map(sum, counts.values()))
    result = {
        "test_from": str(test_from),
        "trained_on": trained,
        "tested_on": tested,
        "cutoff": cutoff,
        "model": scores,
        "baseline": baseline,
    }
    heading = f"Trained on {trained:,} flights before {test_from}, and tested on {tested:,} from then on."
    context.report("\n".join([heading, *_describe(scores, baseline, cutoff)]), result)


def _describe(model: Scores, baseline: Scores, cutoff: float) -> list[str]:
    def line(name: str, *cells: str) -> str:
        return name.ljust(36) + "".join(cell.rjust(12) for cell in cells)

    def confusion(scores: Scores) -> list[str]:
        return [f"{count:,}" for count in scores["confusion"].values()]

    cases = (
        "late, and predicted",
        "on time, but predicted",
        "late, but not predicted",
        "on time, and not predicted",
    )
    return [
        "The baseline is the share of late flights at each hour.\n",
        line("", "model", "baseline"),
        line("AUC", f"{model['auc']:.3f}", f"{baseline['auc']:.3f}"),
        line("Brier score", f"{model['brier']:.3f}", f"{baseline['brier']:.3f}"),
        f"At a cut-off of {cutoff:g}",
        *(
            line(f"  {name}", ours, theirs)
            for name, ours, theirs in zip(cases, confusion(model), confusion(baseline), strict=True)
        ),
        "\n" + line("Calibration", "flights", "predicted", "observed"),
        *(
            line("", f"{bar['flights']:,}", f"{bar['predicted']:.2f}", f"{bar['observed']:.2f}")
            for bar in model["calibration"]
        ),
    ]
