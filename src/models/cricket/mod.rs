//! Cricket aggression: one fight (Ikemoto et al., sections V to VII) and a society (Yano et al.).

mod cascade;
pub mod fight;
pub mod society;
