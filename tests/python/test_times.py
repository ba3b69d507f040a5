"""When the command says that a field is: calendars, forecasts and statistics."""

from datetime import datetime

import cftime
import numpy as np
import pytest
from analytic import HOUR, scalar, scalars
from file_labels import labels
from made_files import axis, dataset, field, message, variable, write_grib, write_netcdf
from reports import notice, refusal

START = datetime(2021, 3, 14)  # of a message, unless its keys say otherwise
SINCE_START = "hours since 2021-03-14"


def write_days(days, year, calendar):
    time = axis(np.array(days, float), units=f"days since {year}-01-01", calendar=calendar)
    write_netcdf("in.nc", time=time, ta=field(scalars(days), "time", units="K"))


@pytest.mark.parametrize(
    ("calendar", "year", "date"), [("360_day", 2004, "02-30"), ("all_leap", 2003, "02-29")]
)
def test_a_date_that_grib_lacks_is_refused_and_netcdf_keeps_it(run, calendar, year, date):
    days = [10, 57, 59, 70]
    write_days(days, year, calendar)
    said = refusal(run, "sagitta analyze in.nc out.grib2")
    assert calendar in said and date in said
    run("sagitta analyze in.nc out.nc")
    first = cftime.datetime(year, 1, 1, calendar=calendar)
    assert list(dataset("out.nc")["time"].values) == [first + 24 * day * HOUR for day in days]


@pytest.mark.parametrize(
    ("calendar", "days"), [("noleap", [58, 59, 355]), ("360_day", [57, 60, 351])]
)
def test_another_calendar_keeps_its_dates_in_grib_with_a_notice(run, calendar, days):
    dates = [(2, 28), (3, 1), (12, 22)]
    write_days(days, 2008, calendar)
    assert "calendar" in notice(run("sagitta analyze in.nc out.grib2"))
    found = labels("out.grib2")
    assert [found[day].valid for day in days] == [datetime(2008, *date) for date in dates]


def test_a_field_without_a_date_draws_a_notice(run):
    time = axis([6.0], units=SINCE_START)
    dated = field(scalars([1]), "time", units="K")
    write_netcdf("in.nc", time=time, ta=dated, hus=field(scalar(2), units="kg kg-1"))
    said = notice(run("sagitta analyze in.nc out.grib2"))
    assert "date" in said or "1970" in said
    found = labels("out.grib2")
    assert (found[1].valid, found[2].valid) == (START + 6 * HOUR, datetime(1970, 1, 1))


@pytest.mark.parametrize("edition", [1, 2])
def test_runs_that_overlap_make_one_variable(run, edition):
    starts, steps = [6, 18, 0], [12, 0, 6, 18]
    write_grib(
        "in.grib",
        [
            message(scalar(100 * start + step), edition, dataTime=100 * start, step=step)
            for step in steps
            for start in starts
        ],
    )
    run("sagitta analyze in.grib out.nc")
    t = dataset("out.nc")["t"]
    assert t.dims[:2] == t["time"].dims == ("forecast_reference_time", "step")
    assert t["forecast_reference_time"].dt.hour.values.tolist() == sorted(starts)
    assert t["step"].values.tolist() == sorted(steps)
    assert labels("out.nc") == labels("in.grib")


@pytest.mark.parametrize(("ending", "units", "size"), [("nc", "hours", 1), ("grib2", "min", 60)])
def test_an_axis_of_steps_gives_the_times(run, ending, units, size):
    steps = np.array([3.0, 27, 300])
    write_netcdf(
        "in.nc",
        time=variable("", 12.0, units=SINCE_START, standard_name="forecast_reference_time"),
        lead=axis(size * steps, units=units, standard_name="forecast_period"),
        valid_time=variable("lead", 12 + steps, units=SINCE_START, standard_name="time"),
        t=field(scalars(steps), "lead", units="K", coordinates="time valid_time"),
    )
    run(f"sagitta regrid in.nc out.{ending} --truncation 4")
    if ending == "nc":
        for name in ("time", "lead", "valid_time"):
            assert dataset("out.nc")["t"][name].equals(dataset("in.nc")["t"][name])
    else:
        base = START + 12 * HOUR
        found = {mean: (it.base, it.valid) for mean, it in labels("out.grib2").items()}
        assert found == {step: (base, base + step * HOUR) for step in steps}


def test_scalar_coordinates_stay_scalar(run):
    write_netcdf(
        "in.nc",
        member=variable("", np.int32(4), standard_name="realization"),
        reftime=variable("", 6.0, units=SINCE_START, standard_name="forecast_reference_time"),
        time=variable("", 15.0, units=SINCE_START, standard_name="time"),
        height=variable("", 1.5, units="m", standard_name="height", positive="up"),
        tas=field(scalar(288), units="K", coordinates="member reftime time height"),
    )
    run("sagitta regrid in.nc out.nc --truncation 4")
    assert dataset("out.nc")["tas"].dims == ("lat", "lon")
    assert labels("out.nc") == labels("in.nc")
    assert run("cdo -s showname out.nc").stdout.split() == ["tas"]
    run("sagitta regrid in.nc out.grib2 --truncation 4")
    found = labels("out.grib2")[288]
    assert (found.base, found.valid) == (START + 6 * HOUR, START + 15 * HOUR)
    assert (found.level, found.member) == (("height", 1.5), 4)


def test_a_mean_dated_by_its_middle_keeps_its_interval_in_grib(run):
    write_netcdf(
        "in.nc",
        time=axis([14.5, 44.5], units="days since 2012-02-01", bounds="edges"),
        edges=variable("time two", [[0.0, 29], [29, 60]]),
        ta=field(scalars([2, 3]), "time", units="K", cell_methods="area: mean time: mean"),
    )
    run("sagitta analyze in.nc out.grib2")
    found = {mean: (it.valid, it.statistic) for mean, it in labels("out.grib2").items()}
    assert found == {
        2: (datetime(2012, 3, 1), ("mean", 29 * 24 * HOUR)),
        3: (datetime(2012, 4, 1), ("mean", 31 * 24 * HOUR)),
    }


def test_statistics_of_one_parameter_stay_apart(run):
    ranges = [("instant", "12"), ("max", "6-12"), ("min", "6-12"), ("avg", "0-12"), ("avg", "9-12")]
    write_grib(
        "in.grib",
        [
            message(scalar(mean), stepType=kind, stepRange=hours)
            for mean, (kind, hours) in enumerate(ranges)
        ],
    )
    run("sagitta analyze in.grib out.nc")
    assert labels("out.nc") == labels("in.grib")
