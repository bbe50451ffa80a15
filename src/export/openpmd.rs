//! Snapshots as openPMD 1.1 meshes in HDF5, with all iterations in one file.
//!
//! The standard makes every axis of a mesh a length, in one unit. Readers therefore show the v axis as
//! v/ω_pe in metres, and f must be per metre of that axis for its integral to be the density.

use std::io::{self, Write};

use hdf5_pure::{AttrValue, FileBuilder, FinishedGroup, GroupBuilder};

use crate::{
    error::{Error, Result},
    numerics::rounded,
    plots::units::Units,
    runs::timeline::Timeline,
    setup::{Setup, embedded},
};

/// The file is assembled in memory.
const MAX_GIB: f64 = 2.0;

/// Powers of length, mass, time and current.
type Dimension = [f64; 4];
type Attributes = Vec<(&'static str, AttrValue)>;

/// A grid direction: its label and its points, which are the centres of equal parts.
type Direction<'a> = (&'a str, &'a [f64]);

const FIELD: Dimension = [1.0, 1.0, -3.0, -1.0];
const CURRENT_DENSITY: Dimension = [-2.0, 0.0, 0.0, 1.0];
const DENSITY: Dimension = [-3.0, 0.0, 0.0, 0.0];
/// A density per metre of the v axis.
const DISTRIBUTION: Dimension = [-4.0, 0.0, 0.0, 0.0];
/// A value belongs to the middle of its part of the grid.
const POSITION: f64 = 0.5;

/// A file that is being assembled, one iteration for each step.
pub struct Iterations {
    file: FileBuilder,
    data: GroupBuilder,
    steps: Vec<usize>,
}

impl Iterations {
    /// For up to `count` steps of a run of `setup`.
    pub fn new(setup: &Setup, count: usize) -> Result<Self> {
        let values = count * setup.phase_cells() * (setup.scheme.degree + 1).pow(2);
        let gib = (values * size_of::<f64>()) as f64 / f64::from(1 << 30);
        if gib > MAX_GIB && count > 1 {
            return Err(Error::input(format!(
                "the series would take {} GiB and the limit is {MAX_GIB}; ask for fewer frames",
                rounded(gib, 2)
            )));
        }
        let mut file = FileBuilder::new();
        Ok(Self { data: file.create_group("data"), file, steps: Vec::new() })
    }

    /// Adds the timeline's present step, unless that was the last one added.
    pub fn add(&mut self, timeline: &Timeline) {
        let step = timeline.state().step;
        if self.steps.last() != Some(&step) {
            self.steps.push(step);
            let group = self.data.create_group(&step.to_string());
            self.data.add_group(iteration(group, timeline));
        }
    }

    pub fn count(&self) -> usize {
        self.steps.len()
    }

    /// Opening the file will bring back the timeline's setup at its present time.
    pub fn write(mut self, timeline: &Timeline, writer: &mut dyn Write) -> io::Result<()> {
        self.file.add_group(self.data.finish());
        for (name, value) in root_attributes(timeline.setup(), timeline.record().time) {
            self.file.set_attr(name, value);
        }
        self.file.finish_to(writer).map_err(io::Error::other)
    }
}

fn root_attributes(setup: &Setup, time: f64) -> Attributes {
    let comment = match setup.units {
        Some(_) => {
            "gridUnitSI turns the v axis into v/omega_pe in m, and unitSI makes f per metre of that axis; \
             for v in m/s and f in s/m^4, use velocityUnitSI and distributionUnitSI instead"
        }
        None => "the setup has no [units], so values are normalised and every SI factor is 1",
    };
    let setup_text = setup.resolved().to_toml();
    vec![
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
        (embedded::TIME_KEY, AttrValue::F64(time)),
    ]
}

fn iteration(mut group: GroupBuilder, timeline: &Timeline) -> FinishedGroup {
    let setup = timeline.setup();
    let record = timeline.record();
    let snapshot = timeline.state().model.snapshot();
    let units = Units::of(setup, true);
    for (name, value) in [("time", record.time), ("dt", record.dt), ("timeUnitSI", units.time.factor)] {
        group.set_attr(name, AttrValue::F64(value));
    }
    let mut meshes = Meshes { group: group.create_group("meshes"), grid_unit: units.length.factor };
    let x = ("x", &snapshot.x[..]);
    meshes.vector("E", x, &snapshot.field, units.field.factor, FIELD);
    meshes.vector("J", x, &snapshot.current, units.current.factor, CURRENT_DENSITY);
    let names = setup.species.safe_names(|character| character.is_ascii_alphanumeric() || character == '_');
    for ((name, own), species) in names.iter().zip(&setup.species).zip(&snapshot.species) {
        let about = || {
            vec![
                ("species", AttrValue::String(own.name.clone())),
                ("charge", AttrValue::F64(own.charge)),
                ("mass", AttrValue::F64(own.mass)),
            ]
        };
        meshes.scalar(&format!("n_{name}"), &[x], &species.density, units.density.factor, DENSITY, about());
        let mut about = about();
        about.push(("velocityUnitSI", AttrValue::F64(units.speed.factor)));
        about.push(("distributionUnitSI", AttrValue::F64(units.distribution.factor)));
        let f = species.f.as_slice().unwrap_or_default();
        meshes.scalar(
            &format!("f_{name}"),
            &[x, ("v", &species.v)],
            f,
            units.density.factor / units.length.factor,
            DISTRIBUTION,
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
        unit: f64,
        dimension: Dimension,
        mut attributes: Attributes,
    ) {
        attributes.extend(self.record_attributes(grid, dimension));
        component(&mut self.group, name, grid, values, unit, attributes);
    }

    fn vector(&mut self, name: &str, x: Direction, values: &[f64], unit: f64, dimension: Dimension) {
        let mut record = self.group.create_group(name);
        for (name, value) in self.record_attributes(&[x], dimension) {
            record.set_attr(name, value);
        }
        component(&mut record, "x", &[x], values, unit, Vec::new());
        self.group.add_group(record.finish());
    }

    fn record_attributes(&self, grid: &[Direction], dimension: Dimension) -> Attributes {
        let mut labels = Vec::new();
        let mut spacings = Vec::new();
        let mut offsets = Vec::new();
        for (label, points) in grid {
            let spacing = (points[points.len() - 1] - points[0]) / (points.len() - 1) as f64;
            labels.push((*label).into());
            spacings.push(spacing);
            offsets.push(points[0] - POSITION * spacing);
        }
        vec![
            ("geometry", ascii("cartesian")),
            ("dataOrder", ascii("C")),
            ("axisLabels", AttrValue::AsciiStringArray(labels)),
            ("gridSpacing", AttrValue::F64Array(spacings)),
            ("gridGlobalOffset", AttrValue::F64Array(offsets)),
            ("gridUnitSI", AttrValue::F64(self.grid_unit)),
            // The standard also lists temperature, amount of substance and luminous intensity.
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
    attributes.push(("unitSI", AttrValue::F64(unit)));
    attributes.push(("position", AttrValue::F64Array(vec![POSITION; grid.len()])));
    for (name, value) in attributes {
        dataset.set_attr(name, value);
    }
}

fn ascii(text: &str) -> AttrValue {
    AttrValue::AsciiString(text.into())
}
