"""JSON and reports record enough to make a result again."""

import datetime
import json

import numpy as np
import pandas as pd
import pytest
from numpy.testing import assert_allclose

import hawkeslab as hl
from hawkeslab.cli import main
from hawkeslab.summaries import as_json

pytestmark = pytest.mark.filterwarnings("ignore::hawkeslab.HawkesWarning")


@pytest.fixture(scope="module")
def file(tmp_path_factory):
    """Dates with ties, in a folder whose name must stay private."""
    seconds = np.round(hl.simulate(0.2, 0.5, 1, (0, 800), seed=1).times)
    rng = np.random.default_rng(0)
    columns = {
        "<when>": pd.Timestamp("2024-01-01") + pd.to_timedelta(seconds, "s"),
        "size": rng.exponential(size=len(seconds)),
        "side": rng.choice(["buy", "sell"], len(seconds)),
    }
    path = tmp_path_factory.mktemp("private") / "events.csv"
    pd.DataFrame(columns).to_csv(path, index=False)
    return path


def built(value):
    """An option as `hl.fit` takes it."""
    if isinstance(value, dict):
        return getattr(hl, value["class"])(**value["options"])
    return value


def read_again(record, folder):
    events = hl.read_events(folder / record["reading"]["file"], **record["reading"]["options"])
    return events.with_pauses(record["pauses"]) if record["pauses"] else events


def assert_same_fit(again, values):
    assert again["events"] == values["events"]
    assert again["options"] == values["options"]
    assert_allclose(again["score"], values["score"], rtol=1e-9)


@pytest.mark.parametrize(
    "flags",
    [
        "--seed 3",
        "--seed 4 --background jumps --M auto --unit minutes --where side buy",
        "--seed 5 --background linear --spacing 200 --kernel power-law --marks size",
        "--seed 6 --background constant --beta 1 0.1 --cycle 100",
    ],
)
def test_a_fit_is_made_again_from_its_json(file, capsys, flags):
    main(["fit", str(file), "--json", "--ties", "jitter", *flags.split()])
    text = capsys.readouterr().out
    values = json.loads(text)
    assert "private" not in text
    assert (values["version"], values["seed"]) == (hl.__version__, int(flags.split()[1]))
    options = {name: built(value) for name, value in values["options"].items()}
    fit = hl.fit(read_again(values["events"], file.parent), **options)
    assert_same_fit(json.loads(as_json(fit)), values)


def test_a_window_of_datetimes_is_recorded(file):
    window = (datetime.datetime(2024, 1, 1), np.datetime64("2024-01-01T00:10"))
    events = hl.read_events(file, window=window, crop=True, ties="drop")
    values = json.loads(as_json(hl.fit(events, hl.Constant())))
    again = hl.fit(read_again(values["events"], file.parent), hl.Constant())
    assert_same_fit(json.loads(as_json(again)), values)


def test_events_from_an_array_are_made_again():
    times = np.round(hl.simulate(0.2, 0.5, 1, (0, 800), seed=1).times)
    events = hl.Events(times, (0, 900), ties="jitter", seed=8, unit="s", pauses=[(810, 890)])
    values = json.loads(as_json(hl.fit(events, hl.Constant())))
    names = ["window", "ties", "seed", "resolution", "unit", "origin", "pauses"]
    events = hl.Events(times, **{name: values["events"][name] for name in names})
    assert_same_fit(json.loads(as_json(hl.fit(events, hl.Constant()))), values)


def test_what_cannot_be_given_again_is_not_made_up(file):
    events = hl.read_events(file, ties="jitter", seed=np.random.default_rng(1))
    fit = hl.fit(events, hl.Constant(), start=hl.fit(events, hl.Constant()))
    values = json.loads(as_json(fit))
    assert values["seed"] is None
    assert values["options"]["start"] == "an earlier fit"


def test_an_analysis_is_made_again_and_its_report_says_how(file, tmp_path):
    analysis = hl.analyse(file, seed=5, column="<when>")
    values = json.loads(analysis.as_json())
    events = read_again(values["events"], file.parent)
    again = hl.analyse(events, seed=values["seed"], **values["options"])
    assert_allclose(again.branching_range, values["branching_range"], rtol=1e-6)

    page = analysis.save(tmp_path / "report.html").read_text(encoding="utf-8")
    assert f"made by hawkeslab {hl.__version__}. The seed was 5." in page
    assert '"column": "&lt;when&gt;"' in page
    assert "private" not in page


def test_streams_record_how_each_was_read(file, capsys):
    flags = "--by side --ties jitter --seed 2 --background constant --max-timescale 50 --json"
    main(["streams", str(file), *flags.split()])
    values = json.loads(capsys.readouterr().out)
    assert values["seed"] == {"buy": 2, "sell": 2}
    assert values["options"]["max_timescale"] == 50
    assert values["options"]["background"]["buy"] == {"class": "Constant", "options": {}}
    assert values["events"]["sell"]["reading"]["options"]["where"] == {"side": "sell"}
