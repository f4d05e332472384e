mod exposure;
mod gpu;
mod shaders;
mod stabilization;
mod twins;
