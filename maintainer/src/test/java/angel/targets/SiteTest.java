package angel.targets;

import static org.assertj.core.api.Assertions.assertThat;

import org.junit.jupiter.api.Test;

class SiteTest {
    private static Site bucket(String place, String endpoint) {
        return new Site(place, new Site.Login(endpoint, null, "key", "secret"));
    }

    @Test
    void twoPrefixesOfOneBucketAtOneProviderAreOneCopy() {
        Site first = bucket("s3://photos/one", "http://127.0.0.1:1");

        assertThat(first.isInBucketOf(bucket("s3://photos/two", "http://127.0.0.1:1")))
                .isTrue();
        assertThat(first.isInBucketOf(bucket("s3://letters/one", "http://127.0.0.1:1")))
                .isFalse();
        assertThat(first.isInBucketOf(bucket("s3://photos/one", "http://127.0.0.1:2")))
                .isFalse();
    }
}
