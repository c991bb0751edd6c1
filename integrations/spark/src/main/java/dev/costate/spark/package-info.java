/** Ensembles, training and posterior samples on Apache Spark. */
package dev.costate.spark;
