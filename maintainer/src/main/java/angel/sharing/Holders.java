package angel.sharing;

import angel.graph.share.ShareId;
import angel.keys.OwnerId;
import angel.peer.Address;
import angel.peer.Contact;
import angel.peer.JsonFile;
import angel.peer.SavedJson;
import angel.peer.Tidings;
import java.util.ArrayList;
import java.util.Collections;
import java.util.Comparator;
import java.util.HashMap;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.function.BinaryOperator;
import java.util.stream.Collectors;
import java.util.stream.Stream;

/** Who else has each public folder. These are hints, and are saved so that mirrors find each other with the owner gone. Thread-safe. */
final class Holders {

    /** How much there is to a hint. When a list is full, the least gives way. */
    enum Credit {
        HEARSAY,
        /** It has called and said so. */
        CLAIMED,
        /** It has been called, and had the folder. */
        ANSWERED,
        /** This node has left a file to it. It may have that from another folder, and not know this one. */
        KEEPER
    }

    record Saved(List<Line> holders) implements SavedJson.Checked {
        @Override
        public void check() {
            for (Line line : holders) {
                ShareId.parse(line.share);
                OwnerId.parse(line.node);
                line.addresses.forEach(Address::parse);
            }
        }
    }

    record Line(String share, String node, Credit credit, List<String> addresses) {}

    private final Grounds grounds;
    private final Directory directory;
    private final JsonFile<Saved> file;
    private final Map<ShareId, Map<OwnerId, Credit>> shares = new LinkedHashMap<>();

    /** The directory forgets, and these must outlast that. */
    private final Map<OwnerId, Contact> contacts = new HashMap<>();

    private final Set<OwnerId> silent = new HashSet<>();
    private Saved saved = new Saved(List.of());

    Holders(Grounds grounds, Directory directory) {
        this.grounds = grounds;
        this.directory = directory;
        this.file = new JsonFile<>(grounds.disk(), grounds.home().resolve("store/holders.json"), Saved.class);
        saved = file.readHint().orElse(saved);
        for (Line line : saved.holders) {
            OwnerId node = OwnerId.parse(line.node);
            directory.heard(new Contact(
                    node, 0, line.addresses.stream().map(Address::parse).toList()));
            note(ShareId.parse(line.share), node, line.credit);
        }
    }

    synchronized void note(ShareId share, OwnerId node, Credit credit) {
        Map<OwnerId, Credit> known = shares.computeIfAbsent(share, key -> new LinkedHashMap<>());
        if (!node.equals(grounds.self())) {
            known.merge(node, credit, BinaryOperator.maxBy(Comparator.naturalOrder()));
            Contact contact = directory.contact(node);
            if (!contact.addresses().isEmpty()) {
                contacts.put(node, contact);
            }
        }
        if (known.size() > Tidings.MAX_HOLDERS) {
            // Those that have left must make way, or in time no newcomer would be heard of.
            known.remove(Collections.min(
                            known.entrySet(),
                            Comparator.<Map.Entry<OwnerId, Credit>, Boolean>comparing(entry ->
                                            entry.getValue() == Credit.KEEPER || !silent.contains(entry.getKey()))
                                    .thenComparing(Map.Entry::getValue))
                    .getKey());
        }
    }

    synchronized void noteSilence(OwnerId node, boolean isSilent) {
        if (isSilent) {
            silent.add(node);
        } else {
            silent.remove(node);
        }
    }

    /** The others are ordinary holders again. */
    synchronized void keepersAreOnly(Set<OwnerId> keepers) {
        shares.values()
                .forEach(known -> known.replaceAll((node, credit) ->
                        credit == Credit.KEEPER && !keepers.contains(node) ? Credit.ANSWERED : credit));
    }

    /** For one that did not answer, or had nothing. */
    synchronized void forgetBelow(ShareId share, OwnerId node, Credit least) {
        Optional.ofNullable(shares.get(share))
                .ifPresent(known ->
                        known.computeIfPresent(node, (key, credit) -> credit.compareTo(least) < 0 ? null : credit));
    }

    synchronized List<OwnerId> of(ShareId share, Credit least) {
        List<OwnerId> nodes = shares.getOrDefault(share, Map.of()).entrySet().stream()
                .filter(entry -> entry.getValue().compareTo(least) >= 0)
                .map(Map.Entry::getKey)
                .toList();
        nodes.stream().flatMap(node -> Stream.ofNullable(contacts.get(node))).forEach(directory::heardOf);
        return nodes;
    }

    /** What others are told. */
    List<Contact> toPassOn(ShareId share) {
        return of(share, Credit.CLAIMED).stream().map(directory::contact).toList();
    }

    /** Saves the lists of these shares, and drops the others. */
    synchronized void save(Set<ShareId> wanted) {
        shares.keySet().retainAll(wanted);
        contacts.keySet()
                .retainAll(shares.values().stream()
                        .flatMap(known -> known.keySet().stream())
                        .collect(Collectors.toSet()));
        silent.retainAll(contacts.keySet());
        List<Line> lines = new ArrayList<>();
        shares.forEach((share, known) -> known.forEach((node, credit) -> {
            if (credit != Credit.HEARSAY) {
                lines.add(new Line(
                        share.hex(),
                        node.hex(),
                        credit,
                        Stream.ofNullable(contacts.get(node))
                                .flatMap(contact -> contact.addresses().stream())
                                .map(Address::toString)
                                .toList()));
            }
        }));
        if (!lines.equals(saved.holders)) {
            file.write(new Saved(lines));
            saved = new Saved(lines);
        }
    }
}
