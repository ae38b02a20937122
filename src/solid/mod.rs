//! Solids and triangle meshes of the parts.
