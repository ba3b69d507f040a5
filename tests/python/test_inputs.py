"""Ordinary files that the command must take, and the corners of CF."""

import itertools
import sys
from datetime import datetime
from pathlib import Path

import numpy as np
import pytest
from analytic import (
    EXACT,
    FINE,
    GAUSS,
    GRID,
    HOUR,
    PACKED,
    Grid,
    around,
    divergence,
    parts,
    scalar,
    scalars,
    spectral,
    vo_and_d,
    vorticity,
    wind,
    with_gaps,
)
from comparison import assert_near
from file_labels import labels, means_in
from made_files import (
    axis,
    field,
    grid_axes,
    member_keys,
    message,
    messages,
    read,
    read_all,
    variable,
    wind_fields,
    wind_messages,
    write_grib,
    write_netcdf,
)
from reports import notice, refusal

# Several kinds of field, and several files


@pytest.mark.parametrize("source", ["grib", "nc"])
def test_a_field_that_is_already_in_the_wanted_form_passes_through(run, source):
    t, q = spectral(scalar(260, GAUSS)), scalar(5)
    write_grib("in.grib", [message(q, paramId=133), message(t)])
    write_netcdf("in.nc", q=field(q), t=field(t))
    run(f"sagitta synthesize in.{source} values.nc --grid latlon:10x18")
    assert_near(read_all("values.nc", "t q"), scalars([260, 5]), PACKED)
    run(f"sagitta analyze in.{source} coefficients.nc --truncation 3")
    assert_near(read_all("coefficients.nc", "t q"), spectral(scalars([260, 5], GAUSS), 3), PACKED)


def test_a_wind_may_lie_in_files_of_different_formats_and_units_of_time(run):
    speeds = {0: 4, 6: 9}
    u = [wind_messages(speed, step=0, dataTime=100 * hour)[0] for hour, speed in speeds.items()]
    write_grib("u.grib", u)
    write_netcdf(
        "v.nc",
        time=axis([0.0, 0.25], units="days since 2021-03-14"),
        plev=axis([70000.0], units="Pa", standard_name="air_pressure"),
        va=field([[wind(speed)[1]] for speed in speeds.values()], "time plev", units="m/s"),
    )
    run("sagitta analyze u.grib v.nc out.npy --wind")
    assert_near(np.load("out.npy"), [vo_and_d(s)[i] for i in (0, 1) for s in (4, 9)], PACKED)


def test_files_of_successive_times_make_one_variable(run):
    for day in (1, 2, 3):
        time = axis([24.0 * day], units="hours since 1999-12-31")
        write_netcdf(f"{day}.nc", time=time, t=field(scalars([day]), "time", units="K"))
    run("sagitta analyze 1.nc 2.nc 3.nc out.nc")
    assert_near(read("out.nc", "t"), spectral(scalars([1, 2, 3], GAUSS)), EXACT)
    found = {mean: it.valid for mean, it in labels("out.nc").items()}
    assert found == {day: datetime(2000, 1, day) for day in (1, 2, 3)}


def test_coefficients_may_lie_along_one_dimension(run):
    layout = {"GRIB_gridType": "sh", "GRIB_J": 4, "GRIB_K": 4, "GRIB_M": 4}
    values = parts(spectral(scalars([7, 8], GAUSS), 4)).reshape(2, -1)
    write_netcdf("in.nc", None, z=variable("number values", values, **layout))
    run("sagitta synthesize in.nc out.nc --grid F9")
    assert_near(read("out.nc", "z"), scalars([7, 8], GAUSS), EXACT)


# Winds


def test_any_pair_can_be_named_as_the_refusal_says(run):
    write_netcdf("in.nc", **wind_fields(6, "zonal meridional"))
    assert "--wind-names" in refusal(run, "sagitta analyze in.nc out.nc --wind")
    run("sagitta analyze in.nc out.nc --wind-names zonal,meridional")
    assert_near(read_all("out.nc", "vo d"), vo_and_d(6), EXACT)


def test_a_standard_name_beats_the_name_of_a_wind(run):
    write_netcdf(
        "in.nc",
        u=field(scalar(1), units="m s-1", standard_name="eastward_sea_water_velocity"),
        v=field(scalar(2), units="m s-1", standard_name="northward_sea_water_velocity"),
        a=field(wind(6)[0], units="m s-1", standard_name="eastward_wind"),
        b=field(wind(6)[1], units="m s-1", standard_name="northward_wind"),
    )
    run("sagitta analyze in.nc out.nc --wind")
    assert_near(read_all("out.nc", "u v"), spectral(scalars([1, 2], GAUSS)), EXACT)
    assert_near(read_all("out.nc", "vo d"), vo_and_d(6), EXACT)


def test_a_standard_name_beats_the_name_of_a_parameter(run):
    write_netcdf("in.nc", ts=field(scalar(1), units="K", standard_name="surface_temperature"))
    said = run("sagitta analyze in.nc out.grib2").stderr
    (found,) = messages("out.grib2")
    temperatures = [(0, 0, 0), (0, 0, 17)]  # at the surface, or of the skin
    assert found.parameter() in temperatures or (found["parameterNumber"] == 255 and "ts" in said)


CENTRED = np.arange(80.0, -90, -20)


@pytest.mark.parametrize(
    ("u_grid", "v_grid"),
    [
        (Grid(CENTRED, around(18)), Grid(GRID.lat, around(18, 10))),
        (Grid(GRID.lat[::-1], around(18, -170)), Grid(CENTRED[::-1], around(18, -180))),
        (Grid(CENTRED, around(18, 10)), Grid(GRID.lat[1:-1], around(18))),
    ],
    ids=["v on the poles", "u on the poles", "v between the rings"],
)
def test_a_staggered_wind(run, u_grid, v_grid):
    write_netcdf(
        "in.nc",
        u_grid,
        **grid_axes(v_grid, "slat", "slon"),
        u=field(wind(6, u_grid)[0], units="m s-1"),
        v=variable("slat slon", wind(6, v_grid)[1], units="m s-1"),
    )
    run("sagitta analyze in.nc out.nc --wind --truncation 3")
    assert_near(read_all("out.nc", "vo d"), vo_and_d(6, truncation=3), EXACT)


def test_gridded_vorticity_and_divergence_give_the_wind(run):
    vo, d = field(vorticity(6), units="s-1"), field(divergence(6), units="s-1")
    write_netcdf("in.nc", vo=vo, d=d)
    run("sagitta regrid in.nc out.nc --wind")
    assert_near(read_all("out.nc", "u v"), wind(6), EXACT)
    assert "derive" in refusal(run, "sagitta regrid in.nc none.nc --wind --select vo")


# Coordinates


def positions(grid, dimensions, suffix="", transposed=False):
    lon, lat = (it.T if transposed else it for it in np.meshgrid(grid.lon, grid.lat))
    return {
        f"phi{suffix}": variable(dimensions, lat, units="degrees_north"),
        f"lambda{suffix}": variable(dimensions, lon, units="degrees_east"),
    }


def test_each_variable_lies_where_its_coordinates_say(run):
    shifted = Grid(GRID.lat, around(18, 10))
    write_netcdf(
        "in.nc",
        None,
        **positions(GRID, "j i"),
        **positions(shifted, "j i", "_u"),
        **positions(Grid(GRID.lat[::-1], GRID.lon), "i j", "_w", transposed=True),
        a=variable("j i", scalar(1), coordinates="phi lambda"),
        b=variable("j i", scalar(2, shifted), coordinates="lambda_u phi_u"),
        c=variable("j i", scalar(3)[::-1], coordinates="phi_w lambda_w"),
    )
    run("sagitta analyze in.nc out.nc")
    assert_near(read_all("out.nc", "a b c"), spectral(scalars([1, 2, 3], GAUSS)), EXACT)


def test_named_coordinates_beat_those_of_the_dimensions(run):
    shifted = Grid(GRID.lat, around(18, 10))
    edge = variable("lon", shifted.lon, units="degrees_east")
    write_netcdf("in.nc", edge=edge, b=field(scalar(2, shifted), coordinates="lat edge"))
    run("sagitta analyze in.nc out.nc")
    assert_near(read("out.nc", "b"), spectral(scalar(2, GAUSS)), EXACT)


@pytest.mark.parametrize("ending", ["nc", "grib2"])
def test_auxiliary_times_and_levels_are_followed(run, ending):
    since = "hours since 2015-06-01"
    write_netcdf(
        "in.nc",
        when=variable("record", [12.0, 36], units=since, standard_name="time"),
        start=variable("", 6.0, units=since, standard_name="forecast_reference_time"),
        p=variable("k", [150.0, 775], units="hPa", standard_name="air_pressure"),
        t=field(
            scalars([[1, 2], [3, 4]]),
            "record k",
            coordinates="when start p",
            GRIB_paramId=130,
            units="K",
        ),
    )
    run(f"sagitta analyze in.nc out.{ending}")
    assert labels(f"out.{ending}") == labels("in.nc")


def test_a_time_axis_and_one_base_time_give_steps(run):
    write_netcdf(
        "in.nc",
        time=axis([1.0, 1.25, 3], units="days since 2015-06-01"),
        run=variable(
            "", 12.0, units="hours since 2015-06-01", standard_name="forecast_reference_time"
        ),
        t=field(scalars([12, 18, 60]), "time", units="K", coordinates="run"),
    )
    run("sagitta analyze in.nc out.grib2")
    base = datetime(2015, 6, 1, 12)
    found = {mean: (it.base, it.valid) for mean, it in labels("out.grib2").items()}
    assert found == {step: (base, base + step * HOUR) for step in (12, 18, 60)}


def test_the_long_form_of_a_grid_mapping_is_followed(run):
    pole = variable(
        "",
        np.int32(0),
        grid_mapping_name="rotated_latitude_longitude",
        grid_north_pole_latitude=35.0,
        grid_north_pole_longitude=-160.0,
    )
    write_netcdf("in.nc", pole=pole, t=field(scalar(1), grid_mapping="pole: lat lon"))
    assert "rotated" in refusal(run, "sagitta analyze in.nc out.nc")


TIMES = [
    ("hr since 1987-05-04", 30, datetime(1987, 5, 5, 6)),
    ("d since 1987-5-4 6:0:0", 1.5, datetime(1987, 5, 5, 18)),
    ("sec since 1987-05-04T00:00:00Z", 5400, datetime(1987, 5, 4, 1, 30)),
    ("min since 1987-05-04 00:00 UTC", -60, datetime(1987, 5, 3, 23)),
    ("Hours since 1987-05-04 12:00:00 -6:00", 1, datetime(1987, 5, 4, 19)),
    ("hours since 1987-05-04T03:00:00+05:30", 0, datetime(1987, 5, 3, 21, 30)),
    ("months since 1987-05-01", 9, datetime(1988, 2, 1)),
    ("hours since 1-1-1 00:00:0.0", 17522904, datetime(2000, 1, 1)),  # from the Julian calendar
]


def test_units_of_time(run):
    variables = {}
    for mean, (units, value, _) in enumerate(TIMES):
        variables[f"time{mean}"] = axis([float(value)], units=units)
        variables[f"t{mean}"] = field(scalars([mean]), f"time{mean}", units="K")
    write_netcdf("in.nc", **variables)
    run("sagitta analyze in.nc out.grib2")
    found = labels("out.grib2")
    assert [found[mean].valid for mean in range(len(TIMES))] == [date for *_, date in TIMES]


# Names and layouts


def test_names_beyond_ascii_draw_a_notice_in_grib(run):
    names = ["ψ", "Lufttemperatur_über_Grund", "温度"]
    write_netcdf("in.nc", **{name: field(scalar(mean)) for mean, name in enumerate(names)})
    said = notice(run("sagitta analyze in.nc out.grib2"))
    assert all(name in said for name in names)
    assert list(labels("out.grib2")) == [0, 1, 2]


def test_control_characters_do_not_reach_the_terminal(run):
    write_netcdf("in.nc", **{"a\x9b31m": field(scalar(1), units="\x9d0;b\x1b[2J")})
    for line in ("sagitta info in.nc", "sagitta analyze in.nc out.grib2", "sagitta spectrum in.nc"):
        done = run(line)
        assert "31m" in done.stdout + done.stderr
        assert not {"\x9b", "\x9d", "\x1b"} & {*done.stdout, *done.stderr}


@pytest.mark.parametrize("size", [512, 4096])
def test_netcdf_4_may_follow_a_user_block(run, size):
    write_netcdf("plain.nc", t=field(scalar(1)))
    Path("in.nc").write_bytes(b"a preface".ljust(size) + Path("plain.nc").read_bytes())
    run("sagitta analyze in.nc out.npy")
    assert_near(np.load("out.npy"), spectral(scalars([1], GAUSS)), EXACT)


@pytest.mark.parametrize("chunks", [(150, 3, 2, 5), (7, 2, 10, 18), (1, 1, 4, 18)])
def test_any_chunks_give_the_fields_in_their_order(run, chunks):
    means = np.arange(450).reshape(150, 3)
    storage = {"compression": "zlib", "chunksizes": chunks}
    write_netcdf("in.nc", storage=storage, t=field(scalars(means), "time level"))
    run("sagitta regrid in.nc out.npy --truncation 2")
    assert_near(np.load("out.npy"), scalars(means.ravel()), EXACT)


def test_many_fields_in_fortran_order(run):
    values = scalars(np.arange(3000))
    np.save("in.npy", np.asfortranarray(values))
    run("sagitta regrid in.npy out.npy --input-grid latlon:10x18 --truncation 2")
    assert_near(np.load("out.npy"), values, EXACT)


def test_memory_does_not_grow_with_the_compressed_variables(run):
    """Each variable is one chunk of 4 MB, which the library would keep in a cache of its own."""
    grid = Grid(np.linspace(90, -90, 91), around(180))
    storage = {"compression": "zlib", "complevel": 1, "chunksizes": (32, 91, 180)}
    peak = (
        "import resource, subprocess, sys; subprocess.run(sys.argv[1:], check=True);"
        "print(resource.getrusage(resource.RUSAGE_CHILDREN).ru_maxrss)"
    )
    kilobytes = []
    for count in (6, 30):
        variables = {f"x{i}": field(np.ones((32, 91, 180)), "time") for i in range(count)}
        write_netcdf("in.nc", grid, storage=storage, **variables)
        line = "sagitta analyze in.nc out.npy --truncation 1 --threads 1"
        kilobytes.append(int(run(f"{sys.executable} -c '{peak}' {line}").stdout))
        assert means_in("out.npy") == 32 * count * [1]
    assert kilobytes[1] - kilobytes[0] < 24 * 1024


def test_a_lack_of_memory_is_not_blamed_on_the_file(run):
    """A chunk of 432 MB has to be inflated whole. MPI and a BLAS may need 300 MB to start."""
    storage = {"compression": "zlib", "complevel": 1, "shuffle": False}
    storage["chunksizes"] = (30, 1000, 1800)
    grid = Grid(np.linspace(90, -90, 1000), around(1800))
    write_netcdf("in.nc", grid, storage=storage, t=field(np.ones((30, 1000, 1800)), "time"))
    line = "sagitta analyze in.nc out.nc --field 1 --truncation 1 --threads 1"
    said = refusal(run, f"prlimit --data=420000000 {line}")
    assert "memory" in said and "damaged" not in said


# Ranks


@pytest.mark.parametrize(
    "line",
    [
        "regrid runs.grib {}.nc --wind --truncation 4",
        "regrid gaps.nc {}.grib2 --fill smooth --truncation 4",
        "regrid gaps.nc runs.grib {}.nc4 --fill smooth --grid 30 --compress --precision single",
        "derive psi,rws runs.grib {}.nc --taper --iterate",
    ],
)
def test_three_ranks_write_the_bytes_of_one(run, line):
    runs = [
        wind_messages(5 + step + n, **member_keys(n), dataTime=time, step=step)
        for time, step, n in itertools.product([0, 600], [0, 6], [1, 2])
    ]
    write_grib("runs.grib", itertools.chain(*runs))
    grid = Grid(FINE.lat[:0:-1], FINE.lon)
    values = [with_gaps(280, slice(k, 9), slice(k, 20))[:0:-1] for k in range(5)]
    time = axis(np.arange(5.0), units="days since 2001-01-01")
    write_netcdf("gaps.nc", grid, time=time, ta=field(values, "time", units="K"))
    written = []
    for launcher in ("", "mpirun 3"):
        run(f"{launcher} sagitta {line.format('out')} --threads 1")
        (path,) = Path().glob("out.*")
        written.append(path.read_bytes())
        path.unlink()
    assert written[0] == written[1]
