import json
import re
import shlex

import numpy as np
import pandas as pd
import pytest
from samples import MODELS, day, fitted

import hawkeslab as hl
from hawkeslab.cli import main
from hawkeslab.market import write_jpx


@pytest.fixture
def file(tmp_path):
    path = tmp_path / "mes données.txt"
    np.savetxt(path, day().times, "%.12f")
    return str(path)


@pytest.mark.parametrize("model", [model for model in MODELS if model != "switching"])
def test_fit_as_json(file, model, capsys, tmp_path):
    choice = {"walk": "jumps", "reverting": "mean-reverting"}.get(model, model)
    plot = tmp_path / "new" / "fit.png"
    flags = ["--window", "0", "22200", "--background", choice, "--M", "2", "--json"]
    assert main(["fit", file, *flags, "--plot", str(plot)]) == 0
    assert json.loads(capsys.readouterr().out)["score"] == pytest.approx(fitted(model).score)
    assert plot.read_bytes()[1:4] == b"PNG"


def test_fit_as_text(file, capsys):
    assert main(["fit", file, "--M", "1", "--window", "0", "222000"]) == 0
    text = capsys.readouterr().out
    assert "M = 1" in text
    assert "Warning: The events span only 10%" in text


def test_ties_are_explained_in_flags(tmp_path, capsys):
    np.savetxt(tmp_path / "t.txt", np.round(day().times), "%d")
    assert main(["fit", str(tmp_path / "t.txt")]) == 1
    assert "--ties jitter" in capsys.readouterr().err
    assert main(["fit", str(tmp_path / "t.txt"), "--ties", "jitter"]) == 0


@pytest.mark.parametrize(
    ("line", "message"),
    [
        ("fit missing.txt", "missing.txt"),
        ("fit FILE --M 99", "M is 99"),
        ("fit FILE --window 0 100", "outside the window"),
        ("study --out OUT --hours 10:00 11:00", "fixed hours"),
    ],
)
def test_errors_are_one_line(file, tmp_path, line, message, capsys):
    paths = {"FILE": file, "OUT": str(tmp_path)}
    assert main([paths.get(word, word) for word in line.split()]) == 1
    out, err = capsys.readouterr()
    assert out == ""
    # A slow machine also prints notices, such as "hawkeslab is compiling".
    (error,) = [line for line in err.splitlines() if not line.startswith("hawkeslab is ")]
    assert message in error


def test_study_gives_the_same_tables_for_both_layouts(tmp_path):
    for layout in ("old", "new"):
        write_jpx(tmp_path / layout, ["2016-01-04", "2016-02-02"], layout=layout)
        out = tmp_path / f"{layout} out"
        assert main(["study", str(tmp_path / layout), "--out", str(out), "--jobs", "1"]) == 0
    old, new = ((tmp_path / f"{layout} out" / "fits.csv").read_bytes() for layout in ("old", "new"))
    assert old == new
    assert old.count(b"synthetic stand-in") == 2 * 32


def test_study_of_real_trades(shared, tmp_path):
    path = shared / "real" / "stock_trades_1s.csv.gz"
    flags = ["--out", str(tmp_path), "--hours", "10:00", "18:25", "--jobs", "1"]
    assert main(["study", str(path), *flags]) == 0
    assert pd.read_csv(tmp_path / "fits.csv").groupby("date").size().tolist() == [32] * 10
    assert "stand-in" not in (tmp_path / "report.html").read_text(encoding="utf-8")


def test_the_readers_advice_works_as_flags_and_reaches_the_report(tmp_path, capsys):
    runs = [hl.simulate(1, 0.3, 5, (0, 100), seed=seed).times for seed in range(3)]
    rows = [f"{run},{t}" for run, times in enumerate(runs) for t in times]
    (path := tmp_path / "runs.csv").write_text("\n".join(["run,time", *rows]), encoding="utf-8")
    assert main(["analyse", str(path), "--out", str(tmp_path / "r.html")]) == 0
    (advice,) = re.findall(r'--where "\w+" \S*\w["\']?', capsys.readouterr().err)
    page = (tmp_path / "r.html").read_text(encoding="utf-8")
    assert "restart" in page
    assert str(tmp_path) not in page
    assert main(["analyse", str(path), *shlex.split(advice)]) == 0
    out, err = capsys.readouterr()
    assert int(re.search(r"Events: (\d+)", out)[1]) in map(len, runs)
    assert "restart" not in err


def test_where_twice_for_one_column_keeps_both_values(tmp_path, capsys):
    rows = [f"{t},{'ABC'[i % 3]}" for i, t in enumerate(day().times[:300])]
    (path := tmp_path / "sites.csv").write_text("\n".join(["time,site", *rows]), encoding="utf-8")
    assert main(["fit", str(path), "--where", "site", "A", "--where", "site", "C"]) == 0
    assert "200 events" in capsys.readouterr().out


@pytest.mark.parametrize(
    ("module", "command", "resumes"),
    [("fit_commands", "fit", False), ("study_command", "study", True)],
)
def test_only_a_study_is_said_to_resume(file, module, command, resumes, monkeypatch, capsys):
    def interrupt(args):
        raise KeyboardInterrupt

    monkeypatch.setattr(f"hawkeslab.cli.{module}.{command}", interrupt)
    flags = ["--out", "unused"] if command == "study" else []
    assert main([command, file, *flags]) == 130
    assert ("resumes" in capsys.readouterr().err) == resumes


def test_cycles_and_pauses_as_flags(tmp_path, capsys):
    t = hl.simulate(0.002, 0.4, 0.05, (0, 6 * 86400), seed=1).times
    stamps = np.datetime64("2024-03-04") + t[abs(t % 86400 - 46800) < 14000].astype("m8[s]")
    np.savetxt(path := tmp_path / "shop.txt", stamps.astype(str), "%s")
    assert main(["analyse", str(path)]) == 0
    (advice,) = re.findall(r"--pauses \w+", capsys.readouterr().out)
    assert main(["fit", str(path), "--ties", "jitter", "--cycle", "day", *advice.split()]) == 0
    assert re.search(r"daily cycle.*5 pause", capsys.readouterr().out, re.DOTALL)


def test_a_study_leaves_the_users_report_alone(tmp_path, capsys):
    (tmp_path / "report.html").write_text("mine", encoding="utf-8")
    assert main(["study", "--out", str(tmp_path)]) == 1
    assert "report.html" in capsys.readouterr().err
    assert [path.read_text(encoding="utf-8") for path in tmp_path.iterdir()] == ["mine"]


def test_a_second_run_mends_a_study_that_was_killed(tmp_path):
    write_jpx(tmp_path / "trades", "2016-01-05")
    out = tmp_path / "out"
    command = ["study", str(tmp_path / "trades"), "--out", str(out), "--jobs", "1"]
    assert main(command) == 0
    saved = (out / "study.json").read_bytes()

    (out / "study.json").write_bytes(b"")
    for folder in (out, out / "cache"):
        (folder / f".{'5a' * 16}.partial").write_bytes(saved[:100])
    assert main(command) == 0
    assert (out / "study.json").read_bytes() == saved
    assert list(out.rglob("*.partial")) == []
