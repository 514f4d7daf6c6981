use super::*;

const STORM: Storm = Storm {
    eye: Vec2 { x: -70.0, y: 30.0 },
    velocity: Vec2 { x: 0.0, y: 0.0 },
    max_wind: 45.0,
    central_pressure: 95_300.0,
    max_wind_radius: 40e3,
};

fn plain() -> Holland {
    Holland { boundary_layer_factor: 1.0, ten_minute_winds: true, ..Holland::default() }
}

fn north_of_eye(metres: f64) -> Site {
    Site::new([STORM.eye.x, STORM.eye.y + (metres / EARTH_RADIUS).to_degrees()])
}

#[test]
fn wind_and_pressure_are_in_gradient_balance() {
    for exact_shape in [false, true] {
        let vortex = Vortex::new(&STORM, Holland { exact_shape, ..plain() });
        for distance in [20e3, 40e3, 200e3] {
            let site = north_of_eye(distance);
            let ([east, north], _) = vortex.at(&site);
            // With f held, since the exact B varies with it.
            let pressure =
                |metres| vortex.at(&Site { coriolis: site.coriolis, ..north_of_eye(metres) }).1;
            let force = (pressure(distance + 1.0) - pressure(distance - 1.0)) / 2.0 / AIR_DENSITY;
            let acceleration = east * east / distance - site.coriolis * east;
            assert!(east < 0.0 && north == 0.0 && (acceleration / force - 1.0).abs() < 1e-6);
        }
    }
}

#[test]
fn the_exact_shape_gives_the_stated_wind_at_the_stated_radius() {
    let vortex = Vortex::new(&STORM, Holland { exact_shape: true, ..plain() });
    let ([east, _], pressure) = vortex.at(&north_of_eye(40e3));
    assert!((east + 45.0).abs() < 1e-9 && (pressure - 95_300.0 - 6000.0 / E).abs() < 1e-6);
}

#[test]
fn the_wind_crosses_the_circles_at_the_angle_of_inflow() {
    let vortex = Vortex::new(&STORM, Holland { inflow: true, ..plain() });
    for (distance, degrees) in [(20e3, 15.0), (44e3, 22.5), (300e3, 25.0)] {
        let ([east, north], _) = vortex.at(&north_of_eye(distance));
        assert!(((-north).atan2(-east).to_degrees() - degrees).abs() < 0.01);
    }
}

#[test]
fn true_bearings_make_the_wind_square_to_the_radius() {
    let vortex = Vortex::new(&STORM, Holland { true_bearings: true, ..plain() });
    let ([east, north], _) = vortex.at(&Site::new([-70.0 + 0.2 / 0.75_f64.sqrt(), 30.2]));
    assert!(north > 10.0 && (east + north).abs() < 1e-9);
}

#[test]
fn far_away_lin_and_chavas_leave_the_motion_reduced_and_turned() {
    let storm = Storm { velocity: Vec2::new(10.0, 0.0), ..STORM };
    let vortex = Vortex::new(&storm, Holland { background: BackgroundWind::LinChavas, ..plain() });
    let ([east, north], _) = vortex.at(&north_of_eye(6000e3));
    assert!((east.hypot(north) - 5.5).abs() < 0.05);
    assert!((north.atan2(east).to_degrees() - 20.0).abs() < 0.2);
}

#[test]
fn the_eye_is_calm_and_degenerate_storms_stay_finite() {
    assert_eq!(Vortex::new(&STORM, plain()).at(&north_of_eye(0.0)), ([0.0; 2], 95_300.0));
    let background = BackgroundWind::LinChavas;
    for storm in [
        Storm { max_wind_radius: 0.0, ..STORM },
        Storm { max_wind: 0.0, ..STORM },
        Storm { velocity: Vec2::new(45.0, 0.0), ..STORM },
        Storm { central_pressure: 102_000.0, ..STORM },
    ] {
        for model in [plain(), Holland { exact_shape: true, inflow: true, background, ..plain() }] {
            for site in [[-70.0, 30.0], [110.0, -30.0], [0.0, 0.0], [0.0, 90.0]] {
                let ([east, north], pressure) = Vortex::new(&storm, model).at(&Site::new(site));
                assert!(east.hypot(north) < 100.0 && (95e3..103e3).contains(&pressure));
            }
        }
    }
}
