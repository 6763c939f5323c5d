/**
 * How the holders of a file agree which of them keep it, with no coordinator. The elections are those of Ferreira, Ramanathan,
 * Grama and Jagannathan, and only say who should try to leave. Whether a copy may go is up to a {@link
 * angel.election.Handover}, which trusts no election. Nodes are of a type {@code N} and files of a type {@code F}; nothing
 * here knows how they are stored or reached.
 */
@NullMarked
package angel.election;

import org.jspecify.annotations.NullMarked;
