use chrono::TimeDelta;

use super::*;
use crate::forcing::holland::{BackgroundWind, Site};

const HOUR: f64 = 3600.0;

/// Three fixes six hours apart, heading north-east across the date line.
fn fixes() -> [Fix; 3] {
    [(1, 179.0), (2, -179.0), (3, -178.0)].map(|(line, longitude)| Fix {
        line,
        time: DateTime::UNIX_EPOCH + TimeDelta::hours(6 * (line as i64 - 1)),
        longitude,
        latitude: 19.0 + line as f64,
        max_wind: Some(50.0),
        central_pressure: Some(95_000.0),
        max_wind_radius: Some(20e3 * line as f64),
    })
}

fn track(fixes: &[Fix], reading: TrackReading) -> Result<Track, Fault> {
    Track::new(fixes, DateTime::UNIX_EPOCH, reading, Holland::default())
}

#[test]
fn the_eye_takes_the_short_way_across_the_date_line() {
    let track = track(&fixes(), TrackReading::Filled).unwrap();
    let storm = track.storm_at(3.0 * HOUR);
    assert_eq!(storm.eye, Vec2::new(180.0, 20.5));
    // A degree is 111.32 km, and cos 20.5° is 0.93667.
    assert!((storm.velocity - Vec2::new(9.6547, 5.1537)).length() < 1e-3);
    assert_eq!(track.period(), [fixes()[0].time, fixes()[2].time]);
    assert!(track.filled().is_empty());
}

#[test]
fn gaps_are_filled_and_reported_or_taken_as_zero() {
    let mut fixes = fixes();
    fixes[1].max_wind_radius = None;
    fixes[1].time += TimeDelta::minutes(36);
    let filled = track(&fixes, TrackReading::Filled).unwrap();
    assert!((filled.storm_at(6.6 * HOUR).max_wind_radius - 42e3).abs() < 1e-6);
    assert_eq!(
        filled.filled()[0].to_string(),
        "the radius of maximum wind is missing on line 2; it was interpolated in time"
    );
    let zeroed = track(&fixes, TrackReading::Adcirc).unwrap();
    assert_eq!(zeroed.storm_at(6.0 * HOUR).max_wind_radius, 0.0);
    assert!(zeroed.filled()[0].method.contains("zero"));
}

#[test]
fn regressions_stand_in_where_nothing_is_known_and_join_what_is() {
    let bare = |fix| Fix { central_pressure: None, max_wind_radius: None, ..fix };
    let mut fixes = fixes().map(bare);
    fixes[0].max_wind = Some(100.0 * KNOT);
    let storm = track(&fixes, TrackReading::Filled).unwrap().storm_at(0.0);
    assert!((6.7 * (1010.0 - storm.central_pressure / 100.0).powf(0.644) - 100.0).abs() < 1e-9);
    assert!((storm.max_wind_radius - 29_310.0).abs() < 10.0);

    fixes[1] = self::fixes()[1];
    let storm = track(&fixes, TrackReading::Filled).unwrap().storm_at(12.0 * HOUR);
    assert!((storm.central_pressure - 95_000.0).abs() < 1e-6);
    assert!((storm.max_wind_radius - 40e3 * 0.0169_f64.exp()).abs() < 1e-6);
}

#[test]
fn tracks_that_cannot_drive_a_model_are_refused() {
    let [first, second, _] = fixes();
    let windless = fixes().map(|fix| Fix { max_wind: None, ..fix });
    for (fixes, words) in
        [(&[first, first][..], "two times"), (&[second, first], "back"), (&windless, "wind")]
    {
        assert!(track(fixes, TrackReading::Filled).unwrap_err().problem.contains(words));
    }
}

#[test]
fn a_mirrored_storm_gives_the_mirrored_wind_and_a_full_turn_changes_nothing() {
    for options in 0..32 {
        let on = |bit: u8| options >> bit & 1 == 1;
        let model = Holland {
            true_bearings: on(0),
            exact_shape: on(1),
            inflow: on(2),
            ten_minute_winds: on(3),
            background: if on(4) { BackgroundWind::LinChavas } else { BackgroundWind::Weighted },
            ..Holland::default()
        };
        let vortex = |change: fn(Fix) -> Fix| {
            let fixes = fixes().map(change);
            let track = Track::new(&fixes, DateTime::UNIX_EPOCH, TrackReading::Filled, model);
            track.unwrap().vortex_at(8.0 * HOUR)
        };
        let north = vortex(|fix| fix);
        let south = vortex(|fix| Fix { latitude: -fix.latitude, ..fix });
        let turned = vortex(|fix| Fix { longitude: fix.longitude + 360.0, ..fix });
        for (x, y) in [(-178.6, 21.4), (-178.2, 21.1), (179.0, 22.0), (170.0, -3.0)] {
            let ([u, v], pressure) = north.at(&Site::new([x, y]));
            assert!(u.hypot(v) > 0.01);
            assert_eq!(south.at(&Site::new([x, -y])), ([u, -v], pressure));
            for ([east, north], same) in
                [turned.at(&Site::new([x, y])), north.at(&Site::new([x + 360.0, y]))]
            {
                assert!((east - u).hypot(north - v) < 1e-8 && (same - pressure).abs() < 1e-6);
            }
        }
    }
}
