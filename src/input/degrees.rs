//! Latitudes and longitudes.

use crate::problem::Point;

pub fn check([latitude, longitude, _]: Point) -> Result<(), String> {
    if latitude.abs() > 90.0 {
        Err(format!("the latitude {latitude} is beyond 90 degrees; are the columns swapped?"))
    } else if longitude.abs() > 360.0 {
        Err(format!("the longitude {longitude} is beyond 360 degrees"))
    } else {
        Ok(())
    }
}
