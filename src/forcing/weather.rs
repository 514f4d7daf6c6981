//! Wind and air pressure at the nodes of a mesh.

use std::fmt::Debug;
use std::sync::Arc;

use super::{BACKGROUND_PRESSURE, Ramp, Site, Track};
use crate::Result;
use crate::mesh::Domain;
use crate::parallel::{run_chunks, sweep};
use crate::physics::WindDrag;
use crate::simd::{Field, LANES, Vec2, VectorField};

#[derive(Debug, Clone)]
pub(crate) struct Weather {
    pub source: WeatherSource,
    pub ramp: Ramp,
    pub drag: WindDrag,
    /// In kg/m³.
    pub water_density: f64,
    /// The mesh's unit of length, in metres.
    pub unit: f64,
    /// For a mesh on a map: true east at each node of the user's mesh, as a unit vector.
    pub true_east: Option<Vec<Vec2<f64>>>,
}

#[derive(Debug, Clone)]
pub(crate) enum WeatherSource {
    Records(Arc<dyn WeatherRecords>),
    /// With a site for each node of the user's mesh.
    Storm {
        track: Arc<Track>,
        sites: Arc<[Site]>,
    },
}

/// Weather at a list of times, which is read a record at a time as the run needs it.
pub(crate) trait WeatherRecords: Debug + Send + Sync {
    /// Rising, on the model's clock.
    fn times(&self) -> &[f64];

    /// The wind at 10 m in m/s, east and north, and the pressure in Pa, at each node of the
    /// user's mesh. They arrive holding a calm at the background pressure.
    fn read(&self, record: usize, wind: &mut [[f64; 2]], pressure: &mut [f64]) -> Result<()>;
}

/// Wind and pressure in the order of the domain.
#[derive(Clone)]
struct Air {
    wind: VectorField,
    pressure: Field,
}

/// The weather on a mesh, as the water feels it.
pub(super) struct WeatherField {
    weather: Weather,
    domain: Arc<Domain>,
    true_east: Option<VectorField>,
    /// The records on either side of the last time asked for, with their numbers.
    records: [(Option<usize>, Air); 2],
    now: Air,
}

impl WeatherField {
    pub fn new(weather: &Weather, domain: &Arc<Domain>) -> Self {
        let count = domain.node_count();
        let air = Air { wind: VectorField::zeros(count), pressure: Field::zeros(count) };
        let in_order = |east: &Vec<Vec2<f64>>| {
            VectorField::from_fn(count, |node| east[domain.user_node(node)].into())
        };
        Self {
            true_east: weather.true_east.as_ref().map(in_order),
            weather: Weather { true_east: None, ..weather.clone() },
            domain: Arc::clone(domain),
            records: [(None, air.clone()), (None, air.clone())],
            now: air,
        }
    }

    /// The stress over the water's density, and the pressure above the background as a head.
    pub fn loads(
        &mut self,
        time: f64,
        gravity: f64,
        stress: &mut VectorField,
        head: &mut Field,
    ) -> Result<()> {
        match self.weather.source.clone() {
            WeatherSource::Records(records) => self.interpolate(&*records, time)?,
            WeatherSource::Storm { track, sites } => self.follow(&track, &sites, time),
        }
        let Weather { drag, water_density, unit, .. } = self.weather;
        let (now, true_east, ramp) =
            (&self.now, &self.true_east, self.weather.ramp.at(time) / (unit * unit));
        sweep!((stress.blocks_mut(), head.blocks_mut()), |simd, blocks| {
            for (block, (stress, head)) in blocks {
                let mut wind = now.wind.at(simd, block);
                if let Some(east) = true_east {
                    wind = wind.turned(east.at(simd, block));
                }
                stress.set(drag.stress(wind, water_density) * ramp);
                head.set(
                    (now.pressure.at(simd, block) - BACKGROUND_PRESSURE)
                        * (ramp / (water_density * gravity)),
                );
            }
        });
        Ok(())
    }

    /// The wind's components are interpolated, and the stress follows from them.
    fn interpolate(&mut self, source: &dyn WeatherRecords, time: f64) -> Result<()> {
        let (pair, weight) = super::series::bracket(source.times(), time);
        if self.records[1].0 == Some(pair[0]) {
            self.records.swap(0, 1);
        }
        for ((held, air), wanted) in
            self.records.iter_mut().zip(pair).filter(|((held, _), wanted)| *held != Some(*wanted))
        {
            let count = self.domain.node_count();
            let (mut wind, mut pressure) =
                (vec![[0.0; 2]; count], vec![BACKGROUND_PRESSURE; count]);
            source.read(wanted, &mut wind, &mut pressure)?;
            for (node, &user) in self.domain.user_nodes.iter().enumerate() {
                (air.wind[node], air.pressure[node]) =
                    (wind[user as usize], pressure[user as usize]);
            }
            *held = Some(wanted);
        }
        let [(_, before), (_, after)] = &self.records;
        sweep!((self.now.wind.blocks_mut(), self.now.pressure.blocks_mut()), |simd, blocks| {
            for (block, (wind, pressure)) in blocks {
                let (old_wind, old_pressure) =
                    (before.wind.at(simd, block), before.pressure.at(simd, block));
                wind.set(old_wind + (after.wind.at(simd, block) - old_wind) * weight);
                pressure
                    .set(old_pressure + (after.pressure.at(simd, block) - old_pressure) * weight);
            }
        });
        Ok(())
    }

    fn follow(&mut self, track: &Track, sites: &[Site], time: f64) {
        let (vortex, user_nodes) = (track.vortex_at(time), &self.domain.user_nodes);
        run_chunks((self.now.wind.blocks_mut(), self.now.pressure.blocks_mut()), &|blocks,
                                                                                   (
            winds,
            pressures,
        )| {
            for (offset, &user) in
                user_nodes.iter().skip(blocks.start * LANES).take(blocks.len() * LANES).enumerate()
            {
                let (wind, pressure) = vortex.at(&sites[user as usize]);
                (
                    winds[offset / LANES].0[offset % LANES],
                    pressures[offset / LANES].0[offset % LANES],
                ) = (wind, pressure);
            }
        });
    }
}
