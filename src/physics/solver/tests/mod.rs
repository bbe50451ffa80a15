mod against_plain;
mod cases;
mod manual;
mod operators;
