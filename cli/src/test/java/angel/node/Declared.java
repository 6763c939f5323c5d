package angel.node;

import static org.assertj.core.api.Assertions.assertThat;

import angel.admin.Route;
import com.tngtech.archunit.core.domain.JavaClasses;
import com.tngtech.archunit.core.domain.JavaStaticInitializer;
import com.tngtech.archunit.core.importer.ClassFileImporter;
import com.tngtech.archunit.core.importer.ImportOption;
import java.util.List;
import java.util.Set;
import java.util.stream.Stream;
import org.junit.platform.commons.support.ReflectionSupport;

/** What the product's classes declare. */
public final class Declared {
    /** Reading every class takes seconds, so the tests share it. */
    private static final List<Route<?, ?>> ROUTES = findRoutes();

    private Declared() {}

    public static Stream<Route<?, ?>> routes() {
        return ROUTES.stream();
    }

    public static Stream<String> settings() {
        return Stream.of(Setting.values()).map(Setting::key);
    }

    /** All that take JSON, provided that each is a constant. */
    private static List<Route<?, ?>> findRoutes() {
        JavaClasses product = new ClassFileImporter()
                .withImportOption(new ImportOption.DoNotIncludeTests())
                .withImportOption(location -> !location.contains("-tests.jar"))
                .importPackages("angel");
        List<Route<?, ?>> constants = product.get(Route.class).getFieldsWithTypeOfSelf().stream()
                .<Route<?, ?>>map(field -> (Route<?, ?>) ReflectionSupport.tryToReadFieldValue(field.reflect(), null)
                        .getOrThrow(IllegalStateException::new))
                .toList();
        assertThat(product.get(Route.class).getCodeUnitAccessesToSelf())
                .filteredOn(access -> Set.of("<init>", "get", "post").contains(access.getName()))
                .filteredOn(access ->
                        !Set.of("get", "post").contains(access.getOrigin().getName()))
                .as("the places that make a route")
                .allMatch(access -> access.getOrigin() instanceof JavaStaticInitializer)
                .hasSameSizeAs(constants);
        return constants;
    }
}
