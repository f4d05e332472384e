mod exposure;
mod gpu;
mod savings;
mod shaders;
mod stabilization;
mod twins;
