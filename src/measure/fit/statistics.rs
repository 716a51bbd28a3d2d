//! The measures that a fit is to, on scales on which they scatter about normally.

use crate::error::{Result, refuse};
use crate::measure::observation::Protocol;
use crate::text::{brief, excerpt, find_name};
use crate::tracks::bins::Curve;
use crate::tracks::number::Number;
use crate::tracks::summary::Summary;

pub const MSD: &str = "msd";
/// What is fitted to until the user chooses. The others are nearly given by these, or need many
/// animals.
pub const USUAL: [&str; 8] = [
    "mean_speed",
    "paused",
    "mean_pause",
    "mean_cos_turn",
    MSD,
    "mean_nearest",
    "polarisation",
    "mean_group_size",
];

pub fn keys() -> impl Iterator<Item = &'static str> {
    Number::ALL.into_iter().map(Number::key).chain([MSD])
}

pub fn key_named(typed: &str) -> Result<&'static str> {
    Ok(keys().nth(find_name("measure", typed, keys())?).unwrap_or(MSD))
}

/// In samples: a few, far enough apart to tell different things, and short enough to be well
/// measured.
pub fn lags(longest: usize) -> Vec<usize> {
    const MOST: usize = 3;
    let all = std::iter::successors(Some(4), |lag| Some(5 * lag));
    all.take_while(|lag| 4 * lag <= longest).take(MOST).collect()
}

#[derive(Clone, Copy)]
enum Kind {
    Number(Number),
    /// By its place among the lags.
    Displacement(usize),
}

#[derive(Clone)]
pub struct Statistic {
    kind: Kind,
    pub group: usize,
    pub observed: f64,
}

impl Statistic {
    pub fn key(&self) -> &'static str {
        match self.kind {
            Kind::Number(number) => number.key(),
            Kind::Displacement(_) => MSD,
        }
    }

    pub fn label(&self, protocol: &Protocol) -> String {
        let what = match self.kind {
            Kind::Number(number) => number.label().to_owned(),
            Kind::Displacement(lag) => {
                format!(
                    "MSD at a lag of {}",
                    brief(protocol.bins.lags[lag] as f64 * protocol.rules.interval)
                )
            }
        };
        match &protocol.groups[self.group] {
            group if protocol.groups.len() > 1 => format!("{what} ({})", excerpt(group)),
            _ => what,
        }
    }

    pub fn of(&self, summaries: &[Summary]) -> Option<f64> {
        let summary = &summaries[self.group];
        match self.kind {
            Kind::Number(number) => summary.number(number),
            Kind::Displacement(lag) => summary.curve(Curve::Displacement).get(lag).copied(),
        }
        .filter(|value| value.is_finite())
    }

    /// The arcsine of the root for what lies between two ends, and else a logarithm that bears 0.
    pub fn transformed(&self, value: f64) -> f64 {
        let of_share = |share: f64| libm::asin(share.clamp(0.0, 1.0).sqrt());
        match self.kind {
            Kind::Number(Number::MeanCosTurn) => of_share(0.5 * (1.0 + value)),
            Kind::Number(
                Number::Paused | Number::Polarisation | Number::Contacted | Number::Reached,
            ) => of_share(value),
            _ if self.observed > 0.0 => libm::log(value / self.observed + 0.05),
            _ => libm::log1p(value),
        }
    }
}

/// `None` if the experiment lacks any of them.
pub fn vector(statistics: &[Statistic], summaries: &[Summary]) -> Option<Vec<f64>> {
    statistics.iter().map(|own| Some(own.transformed(own.of(summaries)?))).collect()
}

/// With no keys, the usual ones that the data have.
pub fn chosen(
    keys: &[String],
    protocol: &Protocol,
    observed: &[Summary],
) -> Result<Vec<Statistic>> {
    let wanted = if keys.is_empty() {
        USUAL.to_vec()
    } else {
        keys.iter().map(|key| key_named(key)).collect::<Result<_>>()?
    };
    let mut statistics = Vec::new();
    for key in self::keys().filter(|key| wanted.contains(key)) {
        let number = Number::ALL.into_iter().find(|number| number.key() == key);
        let kinds = number.map_or_else(
            || (0..protocol.bins.lags.len()).map(Kind::Displacement).collect(),
            |own| vec![Kind::Number(own)],
        );
        let before = statistics.len();
        for (group, &kind) in
            (0..observed.len()).flat_map(|group| kinds.iter().map(move |kind| (group, kind)))
        {
            let statistic = Statistic { kind, group, observed: 0.0 };
            statistics
                .extend(statistic.of(observed).map(|observed| Statistic { observed, ..statistic }));
        }
        if statistics.len() == before && !keys.is_empty() {
            let need = number
                .and_then(Number::threshold)
                .map(|name| format!("; it needs `{name}`"))
                .unwrap_or_default();
            refuse!("the tracks have no value of `{key}` to fit to{need}");
        }
    }
    Ok(statistics)
}
