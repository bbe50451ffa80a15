use std::{fs, path::Path};

use ndarray::{Array0, Array1, Array2, Axis};
use ndarray_npy::NpzReader;
use tempfile::TempDir;

use super::*;
use crate::{
    Error, ErrorKind, Setup,
    physics::theory::Dielectric,
    plots::{Panel, panels},
    runs::storage::recorder::Recorder,
    setup::{Choice, Experiment, embedded},
    testing::*,
};

const AWKWARD: &str = "=α \"q\", a/../b <i>&amp;";
const SMALL_PAGE: Page = Page { size: [640, 400], dark: false };

fn recorded(setup: &Setup) -> (TempDir, Source) {
    let folder = scratch();
    Recorder::start(folder.path(), setup, false).unwrap().run(|_| Ok(())).unwrap();
    let source = Source::open(folder.path()).unwrap();
    (folder, source)
}

fn awkward() -> (TempDir, Source) {
    let mut setup = preset(
        "landau-strong-25",
        "domain.cells=8 species.electrons.cells=24 species.ions.cells=16 scheme.dt=0.25 scheme.end_time=4",
    );
    setup.edit().title = AWKWARD.into();
    setup.edit_species(0).name = AWKWARD.into();
    recorded(&setup)
}

fn write(source: &mut Source, path: &Path, time: f64, series: Option<Series>) -> Result<String> {
    export(source, &Request { path: path.into(), page: SMALL_PAGE, time, series }, &|_| Ok(()))
}

#[test]
fn an_exported_f_gives_back_density_drift_and_temperature() {
    for (method, degree) in
        ["explicit", "implicit"].into_iter().flat_map(|method| (1..=3).map(move |degree| (method, degree)))
    {
        let overrides = format!(
            "scheme.method={method} scheme.degree={degree} domain.cells=7 scheme.end_time=0 species.ions.cells=101 \
             species.ions.maxwellians=[{{density=0.8,drift=0.01,temperature=0.3}}]"
        );
        let (folder, mut source) = recorded(&preset("landau-weak", &overrides));
        let path = folder.path().join("start.npz");
        write(&mut source, &path, 0.0, None).unwrap();
        let mut file = NpzReader::new(fs::File::open(path).unwrap()).unwrap();
        let [x, field, v]: [Array1<f64>; 3] = ["x", "E", "v_ions"].map(|name| file.by_name(name).unwrap());
        let f: Array2<f64> = file.by_name("f_ions").unwrap();
        let time: Array0<f64> = file.by_name("t").unwrap();
        assert_eq!((f.dim(), time[()]), ((7 * (degree + 1), 101 * (degree + 1)), 0.0));
        let weights = f.mean_axis(Axis(0)).unwrap() * (v[1] - v[0]);
        let density = weights.sum();
        let drift = weights.dot(&v) / weights.sum();
        assert_close(density, 0.8, 1e-6);
        assert_close(drift, 0.01, 1e-4);
        assert_close(1836.0 * weights.dot(&(&v - drift).pow2()) / density, 0.3, 1e-3);
        assert!(x.iter().zip(&field).all(|(x, field)| (field + 0.02 * (0.5 * x).sin()).abs() < 5e-4));
    }
}

#[test]
fn any_time_gives_the_nearest_step_and_none_outside_the_run() {
    let (folder, mut source) = awkward();
    let path = folder.path().join("f.npz");
    assert!(write(&mut source, &path, 1.4, None).unwrap().ends_with("step 6, t = 1.5"));
    assert_eq!(source.timelines[0].record().field_energy, source.runs[0].history.rows()[6].field_energy);
    for time in [-0.1, 4.1, f64::NAN] {
        assert!(write(&mut source, &path, time, None).unwrap_err().to_string().contains("from 0 to 4"));
    }
    assert!(write(&mut source, &folder.path().join("history.csv"), 1.0, None).is_err());
    let names = NpzReader::new(fs::File::open(path).unwrap()).unwrap().names().unwrap();
    assert!(names.contains(&format!("f_{}", AWKWARD.replace('/', "_"))));
}

#[test]
fn pictures_and_hdf5_files_bring_their_experiment_back() {
    let (folder, mut source) = awkward();
    for name in ["shared.png", "shared.h5"] {
        let path = folder.path().join(name);
        write(&mut source, &path, 2.0, None).unwrap();
        let Experiment { setup, time } = Experiment::open(&path, &[]).unwrap();
        assert_eq!((&setup, time), (source.runs[0].setup(), Some(2.0)));

        let sound = fs::read(&path).unwrap();
        for at in (0..sound.len()).step_by(sound.len() / 300 + 1).chain(0..200) {
            let mut flipped = sound.clone();
            flipped[at] ^= 0xff;
            for (bytes, must_fail) in [(&flipped[..], false), (&sound[..at], true)] {
                fs::write(&path, bytes).unwrap();
                match Experiment::open(&path, &[]) {
                    Ok(opened) => assert!(opened.setup == setup && !must_fail, "{name}, byte {at}"),
                    Err(error) => assert!(
                        error.kind() == ErrorKind::Input
                            && error.to_string().contains(name)
                            && !error.to_string().contains("internal fault"),
                        "{error}"
                    ),
                }
            }
        }
    }
}

#[test]
fn files_of_every_version_open() {
    let expected = Setup::from_toml(include_str!("../../tests/formats/setup-1.toml")).unwrap();
    for name in ["picture-1.png", "meshes-1.h5", "meshes-2.h5"] {
        let Experiment { setup, time } = Experiment::open(&sample(name), &[]).unwrap();
        assert!(setup.takes_same_steps(&expected) && setup.title == expected.title && time == Some(1.0));
    }
}

#[test]
fn a_picture_of_a_newer_version_is_refused() {
    let (folder, mut source) = awkward();
    let picture = folder.path().join("newer.png");
    let texts = [(embedded::FORMAT_KEY, "2".into()), (embedded::SETUP_KEY, source.runs[0].setup().to_toml())];
    fs::write(&picture, source.bitmap(SMALL_PAGE).unwrap().png(&texts).unwrap()).unwrap();
    let message = Experiment::open(&picture, &[]).unwrap_err().to_string();
    assert!(message.contains("format 2 is newer than this release's 1"), "{message}");
}

#[test]
fn users_text_stays_text_in_svg_and_csv() {
    let (folder, mut source) = awkward();
    write(&mut source, &folder.path().join("all.svg"), 4.0, None).unwrap();
    let svg = fs::read_to_string(folder.path().join("all.svg")).unwrap();
    let document = resvg::usvg::roxmltree::Document::parse(&svg).unwrap();
    assert!(
        document
            .descendants()
            .any(|node| node.has_tag_name("text") && node.text() == Some(&format!("{AWKWARD}, t = 4/ωₚₑ")))
    );
    assert!(
        svg.contains("data:font/ttf")
            && svg.len() < 600_000
            && !document.descendants().any(|node| node.has_tag_name("i"))
    );

    source.view.panels = vec![panels::energy::PANEL];
    write(&mut source, &folder.path().join("energy.csv"), 4.0, None).unwrap();
    let mut table = csv::Reader::from_path(folder.path().join("energy.csv")).unwrap();
    assert_eq!(&table.headers().unwrap()[2], format!("change [n₀Tₑλᴅ]: {AWKWARD}"));
    let last: Vec<f64> =
        table.records().last().unwrap().unwrap().iter().map(|field| field.parse().unwrap()).collect();
    assert!(last[0] == 4.0 && last[1] < -1.0 && (last[1] + last[2] + last[3]).abs() < 1e-6);
}

#[test]
fn an_animation_keeps_its_limits_and_a_cancelled_one_leaves_nothing() {
    let (_folder, mut source) = awkward();
    let out = scratch();
    let series = Some(Series { range: [0.0, 4.0], frames: 4 });
    for name in ["film.png", "film.gif", "film.h5"] {
        let request = Request { path: out.path().join(name), page: SMALL_PAGE, time: 0.0, series };
        export(&mut source, &request, &|done| {
            if done > 0.7 { Err(Error::other("cancelled")) } else { Ok(()) }
        })
        .unwrap_err();
    }
    assert_eq!(fs::read_dir(out.path()).unwrap().count(), 0);

    // The ions' δf grows from nothing, so a limit that followed it would change the colour bar.
    source.view.panels = vec![panels::phase_space::PANEL.of(1)];
    write(&mut source, &out.path().join("film.gif"), 0.0, series).unwrap();
    let mut decoder = gif::Decoder::new(fs::File::open(out.path().join("film.gif")).unwrap()).unwrap();
    let frames: Vec<_> = std::iter::from_fn(|| decoder.read_next_frame().unwrap().cloned()).collect();
    assert_eq!(frames.len(), 4);
    for frame in &frames[1..] {
        let changed = |columns: std::ops::Range<usize>| {
            frame
                .buffer
                .chunks(640)
                .flat_map(|row| &row[columns.clone()])
                .filter(|index| Some(**index) != frame.transparent)
                .count()
        };
        assert!(changed(60..400) > 1000 && changed(565..640) == 0);
    }
    write(&mut source, &out.path().join("film.png"), 0.0, series).unwrap();
    assert_eq!(Experiment::open(&out.path().join("film-0004.png"), &[]).unwrap().time, Some(4.0));
}

#[test]
fn every_format_gives_any_writer_the_same_bytes_and_a_last_moment_cancel_leaves_nothing() {
    let (_folder, mut source) = awkward();
    source.view.panels.truncate(1);
    let page = Page { size: [200, 200], dark: false };
    // An MP4 needs ffmpeg, which `cargo test` must not. `tests/interop` checks that format.
    for (format, extension) in Format::ALL.iter().filter(|(format, _)| *format != Format::Mp4) {
        let out = scratch();
        let series = format.holds_series().then_some(Series { range: [1.0, 2.0], frames: 2 });
        let request = Request { path: out.path().join(format!("out.{extension}")), page, time: 1.0, series };
        let cancel_at_the_end = |done: f64| if done < 1.0 { Ok(()) } else { Err(Error::other("cancelled")) };
        export(&mut source, &request, &cancel_at_the_end).unwrap_err();

        let mut memory = Memory::default();
        let mut exporting = Exporting::new(&mut source, &request).unwrap();
        task::finish(|_| exporting.poll(&mut source, &mut memory), |_| Ok(())).unwrap();
        assert!(files_in(out.path()).is_empty(), "{extension}");

        export(&mut source, &request, &|_| Ok(())).unwrap();
        let on_disk = files_in(out.path());
        assert!(
            !on_disk.is_empty() && on_disk.values().eq(memory.files.iter().map(|file| &file.bytes)),
            "{extension}"
        );
    }
}

#[test]
fn what_a_model_does_not_offer_is_refused_by_name_and_the_rest_is_drawn() {
    let full = preset("landau-weak", "domain.cells=6 scheme.end_time=1");
    let setup = full.with(&[format!("title={}", OFFERS_NOTHING.name)]).unwrap();
    assert!(Panel::dashboard(&full).contains(&panels::modes::PANEL));
    assert!(!Panel::dashboard(&setup).contains(&panels::modes::PANEL));
    assert!(!Panel::all(&setup).contains(&panels::nyquist::PANEL));
    let (folder, mut source) = recorded(&setup);
    let mut write = |name: &str, panel: Panel| {
        source.view.panels = vec![panel];
        let request = Request { path: folder.path().join(name), time: 1.0, series: None, page: SMALL_PAGE };
        export(&mut source, &request, &|_| Ok(())).map_err(|error| error.to_string())
    };
    assert!(write("field.csv", panels::field::PANEL).is_ok());
    assert!(
        write("modes.csv", panels::modes::PANEL).unwrap_err().contains("A bare model has no Fourier modes")
    );
    assert!(write("f.npz", panels::field::PANEL).unwrap_err().contains("has no distribution function"));
    assert!(Dielectric::new(&setup).is_err_and(|error| error.to_string().contains("has no linear theory")));
}
