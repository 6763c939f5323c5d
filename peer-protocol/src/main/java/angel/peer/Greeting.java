package angel.peer;

import angel.keys.Generation;

/** A card, and who the connection proves it came from. */
public record Greeting(Generation sender, Card card) {}
