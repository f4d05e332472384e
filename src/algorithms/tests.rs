mod stabilization;
mod twins;
