//! The registers of some runs side by side, and the noise that is drawn into them.

use super::compiled::Compiled;
use crate::diagnostic::Sink;
use crate::error::{Error, Result};
use crate::language::compiler::options::Method;
use crate::language::compiler::program::Environment;
use crate::language::compiler::program::Program;
use crate::language::schema::NON_DECISION_TIME;
use crate::numerics::normal::NormalStreams;
use crate::numerics::past::Past;
use crate::sim::Values;
use std::sync::Arc;

#[derive(Clone)]
pub struct Machine<const LANES: usize> {
    pub compiled: Arc<Compiled>,
    pub registers: Vec<[f64; LANES]>,
    /// As the sliders last had them. An event may since have changed a register.
    parameters: Vec<f64>,
    /// One over the root of the step's length.
    wiener_scale: f64,
    pub non_decision_time: f64,
    /// Only a single run with delays has one.
    pub past: Option<Box<Past>>,
    pub sink: Sink,
}

/// Runs a program, inline where it is to be vectorised.
#[inline(always)]
fn run<const LANES: usize>(
    program: &Program,
    registers: &mut [[f64; LANES]],
    past: Option<&Past>,
    sink: &Sink,
) {
    let sink = Some(sink);
    if LANES == 1 {
        program.run_one(registers.as_flattened_mut().as_chunks_mut().0, Environment { past, sink });
    } else {
        // Runs side by side have no past.
        program.run(registers, Environment { past: None, sink });
    }
}

impl<const LANES: usize> Machine<LANES> {
    /// At the start, with every random number at its mean.
    pub fn new(compiled: &Arc<Compiled>, values: &Values) -> Self {
        Self::of_each(compiled, [values; LANES])
    }

    /// The lanes' values may differ in the text's parameters and starts.
    pub fn of_each(compiled: &Arc<Compiled>, of_lanes: [&Values; LANES]) -> Self {
        let values = of_lanes[0];
        let parameters =
            compiled.naming.parameter_places.iter().map(|&place| values.at(place)).collect();
        let mut machine = Self {
            compiled: Arc::clone(compiled),
            registers: compiled.layout.registers(),
            parameters,
            wiener_scale: 1.0 / values.get("dt").sqrt(),
            non_decision_time: values.find(NON_DECISION_TIME).unwrap_or(0.0),
            past: None,
            sink: Sink::default(),
        };
        for (variable, place) in compiled.naming.start_places.iter().enumerate() {
            if let Some(place) = place {
                machine.registers[variable] = of_lanes.map(|values| values.at(*place));
            }
        }
        for (index, &place) in compiled.naming.parameter_places.iter().enumerate() {
            machine.registers[compiled.variables() + index] =
                of_lanes.map(|values| values.at(place));
        }
        for draw in compiled.draws.iter().filter(|draw| !draw.is_normal) {
            machine.set(draw.register, 0.5);
        }
        machine.set(compiled.time, values.find("start_time").unwrap_or(0.0));
        machine.set(compiled.dt, values.get("dt"));
        machine.set(compiled.step_length, values.get("dt"));
        machine.work_out_start();
        machine
    }

    /// For a machine that no run owns. `sink` also hears what its start has given.
    pub fn reporting_to(self, sink: &Sink) -> Self {
        sink.absorb(0, self.sink.diagnostics());
        Self { sink: sink.shared(), ..self }
    }

    pub fn work_out_start(&mut self) {
        self.prepare();
        self.store(|compiled| &compiled.start);
        if !self.compiled.kept_starts.is_empty() {
            for &(register, variable) in &self.compiled.kept_starts {
                self.registers[register] = self.registers[variable];
            }
            self.prepare();
        }
    }

    #[inline(always)]
    pub fn set(&mut self, register: usize, value: f64) {
        self.registers[register] = [value; LANES];
    }

    pub fn prepare(&mut self) {
        run(&self.compiled.layout.prepare, &mut self.registers, self.past.as_deref(), &self.sink);
    }

    #[inline(always)]
    pub fn set_step_length(&mut self, length: f64) {
        if self.registers[self.compiled.step_length][0] != length {
            self.set(self.compiled.step_length, length);
            self.wiener_scale = 1.0 / length.sqrt();
            self.prepare();
        }
    }

    /// Runs a program whose outputs are the new state.
    #[inline(always)]
    pub fn store(&mut self, program: fn(&Compiled) -> &Program) {
        let program = program(&self.compiled);
        run(program, &mut self.registers, self.past.as_deref(), &self.sink);
        for (variable, &output) in program.outputs.iter().enumerate() {
            self.registers[variable] = self.registers[output];
        }
    }

    #[inline(always)]
    pub fn evaluate(&mut self, program: fn(&Compiled) -> &Program, outputs: &mut [[f64; LANES]]) {
        let program = program(&self.compiled);
        run(program, &mut self.registers, self.past.as_deref(), &self.sink);
        for (place, &output) in outputs.iter_mut().zip(&program.outputs) {
            *place = self.registers[output];
        }
    }

    /// Takes up the values that have changed.
    pub fn retune(&mut self, values: &Values) {
        self.non_decision_time = values.find(NON_DECISION_TIME).unwrap_or(0.0);
        for (index, &place) in self.compiled.naming.parameter_places.iter().enumerate() {
            let value = values.at(place);
            if self.parameters[index] != value {
                self.parameters[index] = value;
                self.registers[self.compiled.variables() + index] = [value; LANES];
            }
        }
        self.prepare();
    }

    pub fn state(&self, lane: usize) -> Vec<f64> {
        self.registers[..self.compiled.variables()].iter().map(|register| register[lane]).collect()
    }

    pub fn lane(&self, lane: usize) -> Machine<1> {
        let registers = self.registers.iter().map(|register| [register[lane]]).collect();
        Machine {
            compiled: Arc::clone(&self.compiled),
            registers,
            parameters: Vec::new(),
            wiener_scale: self.wiener_scale,
            non_decision_time: self.non_decision_time,
            past: None,
            sink: self.sink.shared(),
        }
    }

    pub fn put_lane(&mut self, lane: usize, one: &Machine<1>) {
        for (register, [value]) in self.registers.iter_mut().zip(&one.registers) {
            register[lane] = *value;
        }
    }

    /// Appends the variables and the `aux` quantities.
    pub fn observe(&self, lane: usize, row: &mut Vec<f64>) {
        let Compiled { auxiliaries, .. } = &*self.compiled;
        row.extend(
            self.registers[..self.compiled.variables()].iter().map(|register| register[lane]),
        );
        if !auxiliaries.outputs.is_empty() {
            let mut registers: Vec<[f64; 1]> =
                self.registers.iter().map(|register| [register[lane]]).collect();
            run(auxiliaries, &mut registers, self.past.as_deref(), &self.sink);
            row.extend(auxiliaries.outputs.iter().map(|&output| registers[output][0]));
        }
    }
}

impl Machine<1> {
    pub fn state_mut(&mut self) -> &mut [f64] {
        self.registers[..self.compiled.variables()].as_flattened_mut()
    }

    pub fn rates_at(
        &mut self,
        program: fn(&Compiled) -> &Program,
        time: f64,
        state: &[f64],
        rates: &mut [f64],
    ) {
        self.state_mut().copy_from_slice(state);
        self.set(self.compiled.time, time);
        self.evaluate(program, rates.as_chunks_mut().0);
    }

    pub fn outputs(&mut self, program: fn(&Compiled) -> &Program) -> Vec<f64> {
        let mut outputs = vec![0.0; program(&self.compiled).outputs.len()];
        self.evaluate(program, outputs.as_chunks_mut().0);
        outputs
    }

    /// The first function in a program that is given a number for which it has no value.
    pub fn misuse(&self, program: fn(&Compiled) -> &Program) -> Option<String> {
        let mut registers = self.registers.clone();
        let own = program(&self.compiled);
        self.clone().outputs(program).iter().find(|value| value.is_nan())?;
        let first =
            own.misuse(&mut registers, Environment { past: self.past.as_deref(), sink: None });
        first
            .or_else(|| self.compiled.layout.prepare.misuse(&mut registers, Environment::default()))
    }

    /// Names the first variable that has blown up, if one has.
    pub fn check_finite(&self) -> Result<()> {
        let state = self.registers[..self.compiled.variables()].as_flattened();
        let broken = state
            .iter()
            .position(|value| value.is_infinite())
            .or_else(|| state.iter().position(|value| value.is_nan()));
        broken.map_or(Ok(()), |variable| Err(self.compiled.diverged(variable)))
    }
}

impl Compiled {
    pub fn misused(&self, variable: usize, misuse: &str) -> Error {
        let name = &self.system.variables[variable].name.text;
        Error::failed(format!(
            "the equation of `{name}` takes {misuse}; if a step only overshot, lower `dt` or guard it with `max`"
        ))
    }

    pub fn diverged(&self, variable: usize) -> Error {
        let name = &self.system.variables[variable].name.text;
        let advice = match self.system.method {
            Method::Map | Method::Adaptive => "",
            _ => "; if the equations are stiff, lower `dt` or add the line `@ meth=stiff`",
        };
        Error::failed(format!("the run diverged: `{name}` is no longer finite{advice}"))
    }
}

/// The Wiener processes have a stream of their own, so that a `ran` added elsewhere does not shift
/// their samples.
#[derive(Clone)]
pub struct Noise<const LANES: usize> {
    wieners: NormalStreams<LANES>,
    draws: NormalStreams<LANES>,
    /// The next step's samples, in pairs. Drawn a step ahead, they are worked out while the step
    /// runs.
    ahead: Vec<[[f32; LANES]; 2]>,
}

impl<const LANES: usize> Noise<LANES> {
    /// Also draws what the machine starts with.
    pub fn new(seeds: [u64; LANES], machine: &mut Machine<LANES>) -> Self {
        let ahead = vec![[[0.0; LANES]; 2]; machine.compiled.wieners.len().div_ceil(2)];
        let mut noise = Self {
            wieners: NormalStreams::new(seeds, 0),
            draws: NormalStreams::new(seeds, 1),
            ahead,
        };
        for pair in &mut noise.ahead {
            noise.wieners.fill(LANES, pair);
        }
        if !machine.compiled.draws.is_empty() && !machine.compiled.is_quiet {
            noise.draw(machine, true);
            machine.work_out_start();
        }
        noise
    }

    #[inline(always)]
    fn draw(&mut self, machine: &mut Machine<LANES>, is_start: bool) {
        let mut pair = [[0.0; LANES]; 2];
        for draw in machine.compiled.draws.iter().filter(|draw| is_start || !draw.is_once) {
            let register = &mut machine.registers[draw.register];
            if draw.is_normal {
                self.draws.fill(LANES, &mut pair);
                widen(&pair[0], 1.0, register);
            } else {
                self.draws.fill_uniform(register);
            }
        }
    }

    #[inline(always)]
    pub fn draw_for_step(&mut self, machine: &mut Machine<LANES>) {
        if machine.compiled.is_quiet {
            return;
        }
        let scale = machine.wiener_scale;
        for (registers, pair) in
            machine.registers[machine.compiled.wieners.clone()].chunks_mut(2).zip(&mut self.ahead)
        {
            for (register, samples) in registers.iter_mut().zip(&*pair) {
                widen(samples, scale, register);
            }
            self.wieners.fill(LANES, pair);
        }
        self.draw(machine, false);
    }
}

#[inline(always)]
fn widen<const LANES: usize>(samples: &[f32; LANES], scale: f64, register: &mut [f64; LANES]) {
    for lane in 0..LANES {
        register[lane] = scale * f64::from(samples[lane]);
    }
}
