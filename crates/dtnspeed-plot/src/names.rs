//! What figures call the model's quantities.

use crate::Label;

pub(crate) fn speed() -> Label {
    Label::math("Packet speed $V_p$")
}

pub(crate) fn cost() -> Label {
    Label::math("Cost per unit progress $C_p$")
}

/// Keys in words, and the paper's symbols for them.
const KEYS: [(&str, &str, &str); 23] = [
    ("nodes.density", "Node density", "$λ$"),
    ("nodes.speed", "Node speed", "$v_0$"),
    ("nodes.turn_rate", "Turn rate", "$r_0$"),
    ("headings.kind", "Headings", ""),
    ("headings.width", "Width of the cross", "$Θ_w$"),
    ("headings.mean", "Mean heading", ""),
    ("headings.concentration", "Concentration of headings", ""),
    ("headings.bearing", "Bearing of the destination", ""),
    ("region.shape", "Shape of the region", ""),
    ("region.semi_major", "Semi-major axis", "$a$"),
    ("region.eccentricity", "Eccentricity", "$ε$"),
    ("region.radius", "Radius", ""),
    ("region.half_angle", "Half-angle of the sector", ""),
    ("potential.merit", "Merit", ""),
    ("potential.pull", "Pull", ""),
    ("potential.price", "Price", ""),
    ("potential.toll", "Toll", ""),
    ("cost.formula", "Cost of a hop", "$C$"),
    ("radio.beacon", "Time between beacons", ""),
    ("radio.hop_time", "Time of a hop", ""),
    ("radio.loss", "Chance that a link is down", ""),
    ("radio.range", "Radio range", ""),
    ("protocol", "Protocol", ""),
];

/// A full key, as the label of an axis.
pub(crate) fn key(key: &str) -> Label {
    match KEYS.iter().find(|known| known.0 == key) {
        Some((_, words, symbol)) => Label::math(format!("{words} {symbol}").trim_end()),
        None => key.into(),
    }
}

/// A full key, as short as a legend needs it.
pub(crate) fn symbol(key: &str) -> Label {
    match KEYS.iter().find(|known| known.0 == key && !known.2.is_empty()) {
        Some((_, _, symbol)) => Label::math(symbol),
        None => key.split_once('.').map_or(key, |(_, name)| name).into(),
    }
}

pub(crate) fn is_angle(key: &str) -> bool {
    ["headings.width", "headings.mean", "region.half_angle"].contains(&key)
}

/// `count` π / `parts`, for a fraction in its lowest terms.
pub(crate) fn pi_over(count: i64, parts: i64) -> String {
    let above = match count {
        0 => "0".to_owned(),
        1 => "π".to_owned(),
        -1 => "−π".to_owned(),
        _ => format!("{count}π").replace('-', "−"),
    };
    if parts == 1 { above } else { format!("{above}/{parts}") }
}
