//! Snapshots as openPMD 1.1 meshes in HDF5, with all iterations in one file.
//!
//! The standard makes every axis of a mesh a length, in one unit. Readers therefore show the v axis as
//! v/ω_pe in metres, and f must be per metre of that axis for its integral to be the density.

use std::{io, path::Path};

use hdf5_pure::{AttrValue, FileBuilder, FinishedGroup, GroupBuilder};

use super::Source;
use crate::{
    error::{Error, Result},
    numerics::rounded,
    physics::diagnostics::snapshot::Snapshot,
    plots::units::Units,
    progress::Progress,
    runs::{storage::whole::Draft, timeline::Timeline},
    setup::embedded,
};

/// The file is assembled in memory.
const MAX_GIB: f64 = 2.0;

/// Powers of length, mass, time and current.
type Dimension = [f64; 4];
type Attributes = Vec<(&'static str, AttrValue)>;

/// A grid direction: its label and its points, which are the centres of equal parts.
type Direction<'a> = (&'a str, &'a [f64]);

/// Returns how many different steps it wrote.
pub fn write(source: &mut Source, times: &[f64], path: &Path, progress: Progress) -> Result<usize> {
    let setup = source.timelines[0].setup().clone();
    let gib = (times.len() * setup.phase_cells() * (setup.scheme.degree + 1).pow(2) * 8) as f64
        / f64::from(1 << 30);
    if gib > MAX_GIB && times.len() > 1 {
        return Err(Error::input(format!(
            "the series would take {} GiB and the limit is {MAX_GIB}; ask for fewer frames",
            rounded(gib, 2)
        )));
    }
    let mut file = FileBuilder::new();
    let (mut data, mut steps) = (file.create_group("data"), Vec::new());
    for (index, time) in times.iter().enumerate() {
        source.seek(*time, &|done| progress((index as f64 + done) / times.len() as f64))?;
        let timeline = &source.timelines[0];
        if steps.last() != Some(&timeline.state().step) {
            steps.push(timeline.state().step);
            let group = data.create_group(&timeline.state().step.to_string());
            data.add_group(iteration(group, timeline));
        }
    }
    file.add_group(data.finish());
    let comment = match setup.units {
        Some(_) => {
            "gridUnitSI turns the v axis into v/omega_pe in m, and unitSI makes f per metre of that axis; \
             for v in m/s and f in s/m^4, use velocityUnitSI and distributionUnitSI instead"
        }
        None => "the setup has no [units], so values are normalised and every SI factor is 1",
    };
    let setup_text = setup.resolved().to_toml();
    let attributes = [
        ("openPMD", ascii("1.1.0")),
        ("openPMDextension", AttrValue::U32(0)),
        ("basePath", ascii("/data/%T/")),
        ("meshesPath", ascii("meshes/")),
        ("iterationEncoding", ascii("groupBased")),
        ("iterationFormat", ascii("/data/%T/")),
        ("software", ascii("Vlasoscope")),
        ("softwareVersion", ascii(env!("CARGO_PKG_VERSION"))),
        ("comment", ascii(comment)),
        ("title", AttrValue::String(setup.title.clone())),
        (embedded::FORMAT_KEY, AttrValue::U64(embedded::HDF5_FORMAT)),
        (embedded::CHECKSUM_KEY, AttrValue::U64(embedded::checksum(&setup_text))),
        (embedded::SETUP_KEY, AttrValue::String(setup_text)),
        (embedded::TIME_KEY, AttrValue::F64(source.timelines[0].record().time)),
    ];
    attributes.into_iter().for_each(|(name, value)| file.set_attr(name, value));
    Draft::new(path, |out| file.finish_to(out).map_err(io::Error::other))?.publish()?;
    Ok(steps.len())
}

fn iteration(mut group: GroupBuilder, timeline: &Timeline) -> FinishedGroup {
    let (setup, record, snapshot) =
        (timeline.setup(), timeline.record(), Snapshot::new(&timeline.state().plasma));
    let units = Units::of(setup, true);
    for (name, value) in [("time", record.time), ("dt", record.dt), ("timeUnitSI", units.time.factor)] {
        group.set_attr(name, AttrValue::F64(value));
    }
    let mut meshes = Meshes { group: group.create_group("meshes"), grid_unit: units.length.factor };
    let x = ("x", &snapshot.x[..]);
    meshes.vector("E", x, &snapshot.field, units.field.factor, [1.0, 1.0, -3.0, -1.0]);
    meshes.vector("J", x, &snapshot.current, units.current.factor, [-2.0, 0.0, 0.0, 1.0]);
    let names = setup.safe_species_names(|character| character.is_ascii_alphanumeric() || character == '_');
    for ((name, own), species) in names.iter().zip(&setup.species).zip(&snapshot.species) {
        let about = || {
            vec![
                ("species", AttrValue::String(own.name.clone())),
                ("charge", AttrValue::F64(own.charge)),
                ("mass", AttrValue::F64(own.mass)),
            ]
        };
        meshes.scalar(
            &format!("n_{name}"),
            &[x],
            &species.density,
            (units.density.factor, [-3.0, 0.0, 0.0, 0.0]),
            about(),
        );
        let mut about = about();
        about.push(("velocityUnitSI", AttrValue::F64(units.speed.factor)));
        about.push(("distributionUnitSI", AttrValue::F64(units.distribution.factor)));
        let f = species.f.as_slice().unwrap_or_default();
        meshes.scalar(
            &format!("f_{name}"),
            &[x, ("v", &species.v)],
            f,
            (units.density.factor / units.length.factor, [-4.0, 0.0, 0.0, 0.0]),
            about,
        );
    }
    group.add_group(meshes.group.finish());
    group.finish()
}

struct Meshes {
    group: GroupBuilder,
    grid_unit: f64,
}

impl Meshes {
    fn scalar(
        &mut self,
        name: &str,
        grid: &[Direction],
        values: &[f64],
        (unit, dimension): (f64, Dimension),
        mut attributes: Attributes,
    ) {
        attributes.extend(self.record_attributes(grid, dimension));
        component(&mut self.group, name, grid, values, unit, attributes);
    }

    fn vector(&mut self, name: &str, x: Direction, values: &[f64], unit: f64, dimension: Dimension) {
        let mut record = self.group.create_group(name);
        self.record_attributes(&[x], dimension)
            .into_iter()
            .for_each(|(name, value)| record.set_attr(name, value));
        component(&mut record, "x", &[x], values, unit, Vec::new());
        self.group.add_group(record.finish());
    }

    fn record_attributes(&self, grid: &[Direction], dimension: Dimension) -> Attributes {
        let spacing =
            |(_, points): &Direction| (points[points.len() - 1] - points[0]) / (points.len() - 1) as f64;
        vec![
            ("geometry", ascii("cartesian")),
            ("dataOrder", ascii("C")),
            (
                "axisLabels",
                AttrValue::AsciiStringArray(grid.iter().map(|(label, _)| (*label).into()).collect()),
            ),
            ("gridSpacing", AttrValue::F64Array(grid.iter().map(spacing).collect())),
            (
                "gridGlobalOffset",
                AttrValue::F64Array(
                    grid.iter().map(|direction| direction.1[0] - 0.5 * spacing(direction)).collect(),
                ),
            ),
            ("gridUnitSI", AttrValue::F64(self.grid_unit)),
            ("unitDimension", AttrValue::F64Array([&dimension[..], &[0.0; 3]].concat())),
            ("timeOffset", AttrValue::F64(0.0)),
        ]
    }
}

fn component(
    parent: &mut GroupBuilder,
    name: &str,
    grid: &[Direction],
    values: &[f64],
    unit: f64,
    mut attributes: Attributes,
) {
    let shape: Vec<u64> = grid.iter().map(|(_, points)| points.len() as u64).collect();
    let dataset = parent.create_dataset(name).with_f64_data(values).with_shape(&shape);
    attributes
        .extend([("unitSI", AttrValue::F64(unit)), ("position", AttrValue::F64Array(vec![0.5; grid.len()]))]);
    for (name, value) in attributes {
        dataset.set_attr(name, value);
    }
}

fn ascii(text: &str) -> AttrValue {
    AttrValue::AsciiString(text.into())
}
