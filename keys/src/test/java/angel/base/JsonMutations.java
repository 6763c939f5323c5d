package angel.base;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.util.List;
import java.util.random.RandomGenerator;
import java.util.regex.MatchResult;
import java.util.regex.Pattern;

/** Puts odd values into JSON and keeps it well formed, since damaged bytes seldom get past the library. */
record JsonMutations(RandomGenerator random, List<byte[]> samples) {
    private static final Pattern TOKEN = Pattern.compile("\"[^\"]*\"|-?[0-9]+|true|false|null");
    private static final Pattern INNERMOST = Pattern.compile("\\[[^\\[\\]{}]*]|\\{[^\\[\\]{}]*}");
    private static final List<String> TEXTS = List.of("\"\"", "\"x\"", "\"00\"", "\"a:b:c\"", "\"\\u0000\"");
    private static final List<String> NUMBERS = List.of(
            "-1",
            "0",
            "1",
            "255",
            "65536",
            "2147483647",
            "99999999999999999",
            "9223372036854775807",
            "-9223372036854775808");
    private static final List<String> SHAPES = List.of("null", "null", "[]", "[null]", "{}", "1");

    byte[] next() {
        String json = new String(any(samples), UTF_8);
        do {
            json = mutate(json);
        } while (random.nextInt(3) > 0);
        return json.getBytes(UTF_8);
    }

    private String mutate(String json) {
        List<MatchResult> places = (random.nextInt(8) == 0 ? INNERMOST : TOKEN)
                .matcher(json)
                .results()
                .toList();
        if (places.isEmpty()) {
            return json;
        }
        MatchResult place = any(places);
        boolean isKey = json.substring(place.end()).stripLeading().startsWith(":");
        List<String> values = !isKey && random.nextInt(4) == 0
                ? SHAPES
                : place.group().startsWith("\"") ? TEXTS : place.group().matches("-?[0-9]+") ? NUMBERS : SHAPES;
        // Most keys name a field, and are all refused alike when they are missing.
        return isKey && place.group().length() < 30 && random.nextInt(8) > 0
                ? mutate(json)
                : json.substring(0, place.start()) + any(values) + json.substring(place.end());
    }

    private <T> T any(List<T> some) {
        return some.get(random.nextInt(some.size()));
    }
}
