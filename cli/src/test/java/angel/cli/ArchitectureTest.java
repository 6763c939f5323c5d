package angel.cli;

import static com.tngtech.archunit.lang.syntax.ArchRuleDefinition.noClasses;
import static org.assertj.core.api.Assertions.assertThat;

import angel.keys.SigningKey;
import com.tngtech.archunit.core.domain.JavaClasses;
import com.tngtech.archunit.core.importer.ClassFileImporter;
import com.tngtech.archunit.core.importer.ImportOption;
import org.junit.jupiter.api.Test;

class ArchitectureTest {
    private static final JavaClasses PRODUCT = new ClassFileImporter()
            .withImportOption(new ImportOption.DoNotIncludeTests())
            .withImportOption(location -> !location.contains("-tests.jar"))
            .importPackages("angel");

    @Test
    void whatFacesTheNetworkSeesNeitherTheTreeNorTheOwnersSecrets() {
        assertThat(PRODUCT.stream().map(type -> type.getPackageName()))
                .contains("angel.peer", "angel.maintainer", "angel.graph.tree", "angel.keys.secret");
        noClasses()
                .that()
                .resideInAnyPackage(
                        "angel.peer",
                        "angel.maintainer",
                        "angel.sharing",
                        "angel.election",
                        "angel.targets",
                        "angel.graph.share",
                        "angel.graph.clone",
                        "angel.keys",
                        "angel.base")
                .should()
                .dependOnClassesThat()
                .resideInAnyPackage("angel.graph.tree", "angel.graph.listing", "angel.keys.secret")
                .check(PRODUCT);
    }

    @Test
    void onlyTheKeysModuleTouchesCiphersAndSigningKeys() {
        noClasses()
                .that()
                .resideOutsideOfPackage("angel.keys..")
                .should()
                .dependOnClassesThat()
                .resideInAnyPackage("javax.crypto..", "org.bouncycastle.crypto..")
                .orShould()
                .dependOnClassesThat()
                .areAssignableTo(SigningKey.class)
                .check(PRODUCT);
    }

    @Test
    void theDriveCannotErase() {
        noClasses()
                .that()
                .resideInAPackage("angel.drive")
                .should()
                .dependOnClassesThat()
                .haveNameMatching(".*\\.(Eraser|Eras|Retention|Mending)(\\$.*)?")
                .check(PRODUCT);
    }

    @Test
    void theDriveReachesDataThroughTheTreeAlone() {
        noClasses()
                .that()
                .resideInAPackage("angel.drive")
                .should()
                .dependOnClassesThat()
                .resideInAnyPackage("angel.graph.clone", "angel.keys..")
                .check(PRODUCT);
    }
}
