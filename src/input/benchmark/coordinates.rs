//! Lines of `id x y` or `id x y z`, as in TSPLIB and the min-max benchmark files.

use crate::error::{Fault, quote};
use crate::input::number::{self, Decimal};
use crate::input::roster::Roster;
use crate::problem::{Id, Point};

pub fn parse<'a>(
    lines: impl Iterator<Item = (usize, &'a str)> + Clone,
    axes: usize,
    decimal: Option<Decimal>,
) -> Result<(Vec<Id>, Vec<Point>), Fault> {
    let values = lines
        .clone()
        .flat_map(|(number, line)| line.split_whitespace().skip(1).map(move |word| (number, word)));
    let decimal = Decimal::detect(decimal, values)?;
    let (mut ids, mut points) = (Roster::default(), Vec::new());
    for (number, line) in lines {
        let words: Vec<&str> = line.split_whitespace().take(axes + 2).collect();
        if words.len() != axes + 1 {
            let cause = format!("expected an id and {axes} coordinates, found {}", quote(line));
            return Err(Fault::at(number, cause));
        }
        ids.add(number, Id::Number(number::whole(number, words[0])?))?;
        let mut point = [0.0; 3];
        for (coordinate, word) in point.iter_mut().zip(&words[1..]) {
            *coordinate = decimal.coordinate(number, word)?;
        }
        points.push(point);
    }
    Ok((ids.into_ids(), points))
}
