package angel.cli;

import static org.assertj.core.api.Assertions.assertThat;

import angel.node.Declared;
import com.fasterxml.jackson.databind.JavaType;
import com.fasterxml.jackson.databind.ObjectMapper;
import com.fasterxml.jackson.databind.introspect.BeanPropertyDefinition;
import com.fasterxml.jackson.dataformat.xml.XmlMapper;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Set;
import java.util.TreeSet;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import picocli.CommandLine;
import picocli.CommandLine.Model.ArgSpec;
import picocli.CommandLine.Model.CommandSpec;

/** Programs and other nodes rely on names that the code takes from its classes, where a renaming would change them unseen. */
class ReleasedInterfaceTest {
    private static final ObjectMapper JSON = new ObjectMapper();

    private final Set<String> offered = new TreeSet<>();

    @Test
    void allThatWasReleasedIsStillOffered() throws IOException, ClassNotFoundException {
        addCommand(Main.commandLine(Main.COMMANDS).getCommandSpec());
        Declared.settings().forEach(key -> offered.add("setting " + key));
        Declared.routes().forEach(route -> {
            String name = route.method() + " " + route.path();
            offered.add(name);
            addFields(JSON, name + " takes ", JSON.constructType(route.request()));
            addFields(JSON, name + " gives ", JSON.constructType(route.answer()));
        });
        addFields(JSON, "angel init prints ", JSON.constructType(InitCommand.Identity.class));
        addFields(JSON, "angel serve prints ", JSON.constructType(ServeCommand.Ready.class));
        addFields(JSON, "angel completion prints ", JSON.constructType(CompletionCommand.Script.class));
        addFields(new XmlMapper(), "peer XML ", JSON.constructType(Class.forName("angel.peer.Props")));
        Files.write(Path.of("target/offered-interface.txt"), offered);

        List<String> released = Files.readAllLines(Path.of("src/test/resources/released-interface.txt"));
        assertThat(released)
                .filteredOn(line -> !offered.contains(line))
                .as("released, and so to be kept")
                .isEmpty();
        assertThat(offered)
                .filteredOn(line -> !released.contains(line))
                .as("new, and so to be added to released-interface.txt from target/offered-interface.txt")
                .isEmpty();
    }

    private void addCommand(CommandSpec command) {
        String name = command.qualifiedName();
        offered.add(name);
        command.options().stream()
                .filter(option -> !option.inherited())
                .forEach(option ->
                        Stream.of(option.names()).forEach(flag -> offered.add(name + " " + flag + takes(option))));
        command.positionalParameters()
                .forEach(parameter -> offered.add(name + " argument " + parameter.index() + takes(parameter)));
        command.subcommands().values().stream().map(CommandLine::getCommandSpec).forEach(this::addCommand);
    }

    private static String takes(ArgSpec argument) {
        return ": " + argument.arity();
    }

    private void addFields(ObjectMapper mapper, String path, JavaType type) {
        if (type.isContainerType() && !type.hasRawClass(byte[].class)) {
            addFields(mapper, path + (type.isMapLikeType() ? "{}" : "[]"), type.getContentType());
        } else if (type.isEnumType()) {
            for (Object constant : type.getRawClass().getEnumConstants()) {
                offered.add(path + ": " + JSON.valueToTree(constant));
            }
        } else if (type.getRawClass().getName().startsWith("angel.")) {
            for (BeanPropertyDefinition field :
                    mapper.getSerializationConfig().introspect(type).findProperties()) {
                addFields(mapper, path + "." + field.getName(), field.getPrimaryType());
            }
        } else {
            offered.add(path + ": " + type.getRawClass().getSimpleName());
        }
    }
}
