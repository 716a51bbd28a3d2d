//! The mean field's parameters, apart from those of the potential.

use crate::sim::parameter::Origin::{Ours, Paper};
use crate::sim::parameter::{
    RUN, choice, count, duration, options, parameters, real, sample_interval, time_step,
};

options!(Temperature { Printed = "printed", Derived = "derived" });

parameters!(Params {
    "Field" {
        feedback: f64 = real("Feedback", "G", 0.0, [-1.0, 1.0], [-10.0, 10.0], Paper,
            "The colony's mean hormone above its set point, held fixed. The paper shows 0 and ±0.1."),
        coupling: f64 = real("Contact rate", "D_c", 0.01, [0.0, 0.1], [0.0, 1.0], Paper,
            "How strongly the feedback tilts the potential.").unit("/time"),
        fluctuation: f64 = real("Steady fluctuation", "M", 0.005, [0.001, 0.05], [1e-4, 1.0], Paper,
            "The strength of the noise that does not depend on G.").log(),
        contact_fluctuation: f64 = real("Contact fluctuation", "M_D", 0.01, [0.0, 0.05], [0.0, 1.0], Paper,
            "The strength of the noise in the contact rate, which G amplifies."),
        temperature: Temperature = choice("Noise level T", Temperature::NAMES, Paper,
            "printed is the root in eq. 11. derived (ours) is the sum that follows from eqs. 5 and 7.")
            .worded(&["as the paper prints it", "derived from the contact rule"]),
    }
    RUN {
        paths: usize = count("Termites", "N", 2000, [100, 20_000], [1, 2_000_000], Ours,
            "Independent paths in the ensemble.").log().restart(),
        duration: f64 = duration(3000.0, 20_000.0, Ours),
        dt: f64 = time_step(0.1, [0.01, 0.5], Ours, "The step of the Langevin equation."),
        sample_interval: f64 = sample_interval(2.0),
    }
});
