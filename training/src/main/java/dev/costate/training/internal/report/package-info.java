/** What people see of training and fitting: the progress bar and the pages. */
package dev.costate.training.internal.report;
