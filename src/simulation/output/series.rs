//! Output that grows by a record at each of a schedule's times.

use std::fs::File;
use std::io::{self, Read, Seek, SeekFrom};
use std::ops::Range;
use std::path::{Path, PathBuf};

use super::STATIONS_CSV_FILE;
use super::sinks::{self, Append, Format};
use crate::case::{Schedule, Station, StationSet};
use crate::formats::extent::Extent;
use crate::formats::ugrid::quantity::{ELEVATION, VELOCITY_X, VELOCITY_Y};
use crate::formats::ugrid::{FIELDS_FILE, Quantity, STATIONS_FILE};
use crate::simulation::checkpoint::{Checkpoint, Manifest, SeriesMark, checksum, refuse_changes};
use crate::simulation::{Due, Observer, Snapshot};
use crate::{Case, Error, Fault, Result};

pub(super) const QUANTITIES: [Quantity; 3] = [ELEVATION, VELOCITY_X, VELOCITY_Y];
/// Which of `QUANTITIES` an ADCIRC file holds.
pub(super) const ELEVATION_ONLY: Range<usize> = 0..1;
pub(super) const VELOCITY_ONLY: Range<usize> = 1..3;

/// A file of records that a case asks for.
pub(super) struct Series<'a> {
    pub case: &'a Case,
    name: &'static str,
    pub schedule: Schedule,
    /// `None` for every node.
    pub stations: Option<&'a [Station]>,
    pub format: Format<'a>,
}

impl<'a> Series<'a> {
    pub fn all(case: &'a Case) -> Vec<Self> {
        let at_nodes = |schedule: Option<Schedule>| Some((schedule?, None));
        let at = |set: &'a Option<StationSet>| {
            set.as_ref().and_then(|set| Some((set.schedule?, Some(&set.stations[..]))))
        };
        let outputs = &case.outputs;
        let mut files = vec![
            (FIELDS_FILE, at_nodes(Some(outputs.fields)), Format::Netcdf),
            (STATIONS_FILE, at(&outputs.stations), Format::Netcdf),
            (STATIONS_CSV_FILE, at(&outputs.stations), Format::Csv),
        ];
        if let Some(adcirc) = &outputs.adcirc {
            let text = |quantities| Format::Adcirc { title: &adcirc.title, quantities };
            files.extend([
                ("fort.61", at(&adcirc.elevation_stations), text(ELEVATION_ONLY)),
                ("fort.62", at(&adcirc.velocity_stations), text(VELOCITY_ONLY)),
                ("fort.63", at_nodes(adcirc.elevation), text(ELEVATION_ONLY)),
                ("fort.64", at_nodes(adcirc.velocity), text(VELOCITY_ONLY)),
            ]);
        }
        let wanted = files.into_iter().filter_map(|(name, request, format)| {
            request.map(|(schedule, stations)| Self { case, name, schedule, stations, format })
        });
        wanted.collect()
    }

    /// The one record of a case that asks for no fields moves with the end, so it is never kept.
    fn is_only_the_end(&self) -> bool {
        self.name == FIELDS_FILE && self.case.settings.output.fields.is_none()
    }

    fn identity(&self) -> u32 {
        let start = self.case.timeline.start.map(|start| start.and_utc().timestamp());
        let mut text =
            format!("{} {} {}", self.schedule.first, self.schedule.every, start.unwrap_or(0));
        for Station { name, position: [x, y], .. } in self.stations.unwrap_or_default() {
            text += &format!("\n{x} {y} {name}");
        }
        checksum::of_text(&text)
    }

    pub fn mark_in(&self, manifest: &Manifest) -> Option<SeriesMark> {
        manifest.series.get(self.name).copied().filter(|_| !self.is_only_the_end())
    }

    /// Makes sure that the file in the folder can be carried on from a checkpoint.
    pub fn check(&self, folder: &Path, checkpoint: &Checkpoint) -> Result<()> {
        let (elapsed, tolerance) =
            (checkpoint.manifest.tally.elapsed, self.case.timeline.tolerance());
        let fits = |mark: &SeriesMark| {
            mark.identity == self.identity()
                && self.schedule.counts_at(elapsed, tolerance).contains(&mark.passed)
        };
        let Some(mark) = self.mark_in(&checkpoint.manifest).filter(fits) else {
            let change =
                (!self.is_only_the_end()).then(|| format!("the times of the output {}", self.name));
            return refuse_changes(
                checkpoint,
                change.as_slice(),
                "undo the change, or start again with --overwrite",
            );
        };
        let path = folder.join(self.name);
        match File::open(&path).and_then(|file| tail_of(&file, &mark)) {
            Ok(tail) if tail == mark.tail => Ok(()),
            Err(error)
                if !matches!(
                    error.kind(),
                    io::ErrorKind::NotFound | io::ErrorKind::UnexpectedEof
                ) =>
            {
                Err(Error::io("read", &path)(error))
            }
            _ => {
                let problem = "this output is missing, or has been changed since the checkpoint";
                let remedy = "put it back as it was, or start again with --overwrite";
                Err(Fault::new(problem, remedy).in_file(&path).into())
            }
        }
    }

    pub fn open(self, folder: &Path, now: &Snapshot, kept: Option<SeriesMark>) -> Result<Recorder> {
        let path = folder.join(self.name);
        let append = sinks::open(&path, &self, kept.map(|mark| mark.extent))?;
        let bytes = path.metadata().map_err(Error::io("read", &path))?.len();
        // The times up to a hot start belong to the run before it.
        let passed = match now.steps() == 0 || self.is_only_the_end() {
            true => 0,
            false => *self.schedule.counts_at(now.elapsed(), self.case.timeline.tolerance()).end(),
        };
        let extent = Extent { records: 0, bytes };
        let new =
            SeriesMark { identity: self.identity(), passed, header_bytes: bytes, extent, tail: 0 };
        Ok(Recorder {
            name: self.name,
            path,
            schedule: self.schedule,
            mark: kept.unwrap_or(new),
            stations: self.stations.map(<[Station]>::to_vec),
            append,
        })
    }
}

/// The header is left out, because its count of records goes on changing.
fn tail_of(mut file: &File, mark: &SeriesMark) -> io::Result<u32> {
    const TAIL_BYTES: u64 = 4096;
    let end = mark.extent.bytes;
    if file.metadata()?.len() < end {
        return Err(io::ErrorKind::UnexpectedEof.into());
    }
    let start = end.saturating_sub(TAIL_BYTES).max(mark.header_bytes);
    file.seek(SeekFrom::Start(start))?;
    checksum::of_stream(file.take(end.saturating_sub(start)))
}

pub(super) struct Recorder {
    name: &'static str,
    path: PathBuf,
    schedule: Schedule,
    /// Its length in bytes and its tail are found only when a checkpoint needs them.
    mark: SeriesMark,
    stations: Option<Vec<Station>>,
    append: Append,
}

impl Recorder {
    /// Waits until the records are on the disk, and says how far they go.
    pub fn synced_mark(&self) -> Result<(String, SeriesMark)> {
        let mut mark = self.mark;
        let synced = File::options().read(true).write(true).open(&self.path).and_then(|file| {
            file.sync_data()?;
            mark.extent.bytes = file.metadata()?.len();
            tail_of(&file, &mark)
        });
        mark.tail = synced.map_err(Error::io("write", &self.path))?;
        Ok((self.name.to_owned(), mark))
    }
}

impl Observer for Recorder {
    fn due(&self) -> Due {
        self.schedule.time(self.mark.passed).map_or(Due::Never, Due::At)
    }

    fn observe(&mut self, snapshot: &Snapshot) -> Result<()> {
        let values = self
            .stations
            .as_deref()
            .map_or_else(|| at_nodes(snapshot), |stations| at_stations(snapshot, stations));
        self.mark.passed += 1;
        self.mark.extent.records += 1;
        (self.append)(snapshot, &values.each_ref().map(Vec::as_slice))
    }
}

fn at_nodes(snapshot: &Snapshot) -> [Vec<f64>; 3] {
    let [east, north] = snapshot.velocity();
    [snapshot.elevation(), east, north]
}

fn at_stations(snapshot: &Snapshot, stations: &[Station]) -> [Vec<f64>; 3] {
    let points: Vec<_> = stations.iter().map(|station| snapshot.at_station(station)).collect();
    [0, 1, 2].map(|quantity| {
        points.iter().map(|&(values, wet)| if wet { values[quantity] } else { f64::NAN }).collect()
    })
}

pub(super) fn write_one_record(path: &Path, snapshot: &Snapshot) -> Result<()> {
    sinks::create_fields(path, &snapshot.simulation.case)?
        .append(snapshot.time(), &at_nodes(snapshot).each_ref().map(Vec::as_slice))
}
