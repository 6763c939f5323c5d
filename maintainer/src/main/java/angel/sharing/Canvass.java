package angel.sharing;

import angel.base.Decoder;
import angel.base.Encoder;
import angel.base.Failure;
import angel.election.Bid;
import angel.election.Candidate;
import angel.election.Fellows;
import angel.graph.clone.Batches;
import angel.graph.clone.Challenge;
import angel.graph.clone.ObjectKind;
import angel.graph.clone.Proof;
import angel.graph.clone.Ref;
import angel.graph.clone.Refusal;
import angel.graph.share.Brand;
import angel.graph.share.ShareId;
import angel.keys.ObjectId;
import angel.keys.OwnerId;
import angel.peer.Contact;
import angel.peer.Friend;
import angel.peer.Lender;
import java.time.Duration;
import java.time.Instant;
import java.util.HashMap;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.function.Function;
import java.util.stream.Collectors;

/** The calls of one spell of elections. It asks each node for its neighbours once, and a silent one nothing more. */
final class Canvass {
    private static final Duration LONGEST = Duration.ofHours(2);
    private static final int MAX_NODES = 20_000;

    /** Strangers are the only source of dead ends, and each can take seconds. */
    private static final int MAX_SILENT = 64;

    private static final int SPOT_CHECKS = 8;

    private final Commons commons;
    private final Grounds grounds;
    private final Instant began;
    private final Map<OwnerId, List<OwnerId>> neighbours = new HashMap<>();
    private final Set<OwnerId> silent = new HashSet<>();
    private boolean wasAnswered;

    Canvass(Commons commons) {
        this.commons = commons;
        this.grounds = commons.grounds();
        this.began = grounds.now();
    }

    /** Finds out which friends take part. */
    void callFriends() {
        for (Friend friend : grounds.roster().friends().people()) {
            commons.polling()
                    .noteFriend(friend.owner(), askForNeighbours(friend.owner()).isPresent());
        }
        silent.clear();
    }

    boolean wasAnswered() {
        return wasAnswered;
    }

    boolean metSilence() {
        return !silent.isEmpty();
    }

    private <T> Optional<T> ask(OwnerId node, Function<Lender, T> request) {
        boolean isKnown =
                grounds.friend(node).isPresent() || neighbours(grounds.self()).contains(node);
        if (silent.contains(node)
                || (silent.size() >= MAX_SILENT && !isKnown)
                || grounds.hasPassed(LONGEST, began)
                || !commons.isRunning()) {
            silent.add(node);
            return Optional.empty();
        }
        try {
            T answer = commons.directory().call(node, request);
            wasAnswered = true;
            return Optional.of(answer);
        } catch (Refusal e) {
            wasAnswered = true;
            return Optional.empty();
        } catch (Failure e) {
            silent.add(node);
            return Optional.empty();
        }
    }

    private <T> Optional<T> send(OwnerId node, Encoder message, Function<byte[], T> read) {
        return ask(node, lender -> read.apply(lender.elect(message.toBytes())));
    }

    private Encoder begin(int kind) {
        return ElectionWire.begin(kind, grounds.whereabouts());
    }

    List<OwnerId> neighbours(OwnerId node) {
        if (node.equals(grounds.self())) {
            return commons.polling().neighbours();
        }
        if (!neighbours.containsKey(node) && neighbours.size() < MAX_NODES) {
            neighbours.put(node, askForNeighbours(node).orElse(List.of()));
        }
        return neighbours.getOrDefault(node, List.of());
    }

    private Optional<List<OwnerId>> askForNeighbours(OwnerId node) {
        return send(node, begin(ElectionWire.NEIGHBOURS), answer -> {
            List<Contact> contacts = Contact.readAll(new Decoder(answer), ElectionWire.MAX_NEIGHBOURS);
            contacts.forEach(commons.directory()::heardOf);
            return contacts.stream().map(Contact::owner).distinct().toList();
        });
    }

    /**
     * For the files of some folders.
     *
     * @param hasThem whether they are here to judge an audit by; if not, it takes a few blocks to be sent
     */
    Fellows<OwnerId, ObjectId> fellows(Set<ShareId> shares, boolean hasThem) {
        return new Fellows<>() {
            @Override
            public Map<ObjectId, List<Candidate<OwnerId>>> bid(OwnerId mediator, int round, List<Bid<ObjectId>> bids) {
                if (mediator.equals(grounds.self())) {
                    return commons.polling().mediator().judge(mediator, round, bids);
                }
                return answers(mediator, begin(ElectionWire.BID).u8(round), bids).entrySet().stream()
                        .collect(Collectors.toMap(
                                Map.Entry::getKey, answer -> answer.getValue().leads()));
            }

            @Override
            public Map<ObjectId, Pledge<OwnerId>> askToKeep(OwnerId holder, List<Bid<ObjectId>> files) {
                if (!commons.rules().trustsStrangers() && grounds.friend(holder).isEmpty()) {
                    return Map.of();
                }
                Encoder message = begin(ElectionWire.KEEP).varint(shares.size());
                shares.forEach(share -> share.write(message));
                return answers(holder, message, files);
            }

            @Override
            public Set<ObjectId> audit(OwnerId holder, List<ObjectId> files) {
                return hasThem
                        ? challenge(holder, files)
                        : spotCheck(holder, shares.iterator().next(), files);
            }
        };
    }

    private Map<ObjectId, Fellows.Pledge<OwnerId>> answers(OwnerId node, Encoder message, List<Bid<ObjectId>> bids) {
        return send(
                        node,
                        ElectionWire.writeBids(bids, message),
                        answer -> ElectionWire.readAnswers(answer, bids, commons.directory()))
                .orElse(Map.of());
    }

    private Set<ObjectId> challenge(OwnerId holder, List<ObjectId> files) {
        Map<ObjectId, List<Ref>> objects = new LinkedHashMap<>();
        files.forEach(file -> objects.put(file, commons.keeping().objectsOf(file)));
        Set<ObjectId> proven = new HashSet<>();
        List<Ref> all =
                objects.values().stream().flatMap(List::stream).distinct().toList();
        for (List<Ref> batch : Batches.of(all, ElectionWire.MAX_PROVEN, Long.MAX_VALUE)) {
            Challenge sent =
                    Challenge.of(batch.get(0).id(), batch.stream().map(Ref::id).toList(), grounds.random());
            Challenge bound = ElectionWire.boundTo(holder, sent);
            send(holder, begin(ElectionWire.PROVE).bytes(sent.toBytes()), Proof::parse)
                    .ifPresent(theirs -> proven.addAll(
                            grounds.pool().prove(bound, Brand::isPublic).successes(bound, theirs)));
        }
        objects.values()
                .removeIf(refs -> refs.isEmpty() || !refs.stream().map(Ref::id).allMatch(proven::contains));
        return objects.keySet();
    }

    /** A holder that withholds one of the blocks is believed on none of the files. */
    private Set<ObjectId> spotCheck(OwnerId holder, ShareId share, List<ObjectId> files) {
        Set<Ref> drawn = new HashSet<>();
        for (int draw = 0; draw < Math.min(SPOT_CHECKS, files.size()); draw++) {
            List<Ref> objects = commons
                    .keeping()
                    .objectsOf(files.get(grounds.random().nextInt(files.size())))
                    .stream()
                    .filter(ref -> ref.kind() == ObjectKind.DATA)
                    .toList();
            if (!objects.isEmpty()) {
                drawn.add(objects.get(grounds.random().nextInt(objects.size())));
            }
        }
        boolean hasPassed = !drawn.isEmpty()
                && ask(holder, lender -> {
                            lender.fetch(share, List.copyOf(drawn), block -> drawn.remove(block.ref()));
                            return drawn.isEmpty();
                        })
                        .orElse(false);
        return hasPassed ? Set.copyOf(files) : Set.of();
    }
}
