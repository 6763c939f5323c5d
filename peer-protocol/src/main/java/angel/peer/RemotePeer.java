package angel.peer;

import angel.graph.clone.Head;
import angel.graph.clone.Replica;
import angel.keys.OwnerId;
import java.time.Instant;
import org.jspecify.annotations.Nullable;

/** Another node, over HTTP. */
record RemotePeer(Link link) implements Peer {
    @Override
    public Greeting befriend(Invitation.Secret secret, Card mine) {
        return meet(mine, secret.toBytes());
    }

    @Override
    public Greeting greet(Card mine) {
        return meet(mine, null);
    }

    private Greeting meet(Card mine, byte @Nullable [] invitation) {
        Props offered = new Props();
        offered.card = Props.CardXml.of(mine);
        offered.invitation = invitation;
        return link.send(
                "PROPPATCH",
                Wire.FRIENDSHIP,
                Link.xml(Wire.proppatch(offered)),
                (body, context) -> new Greeting(
                        Link.sender(context),
                        Props.present(Wire.readMultistatus(body).card).read()));
    }

    @Override
    public Lookup lookUp(@Nullable Instant before) {
        Props asked = new Props();
        asked.notice = true;
        asked.before = before == null ? null : before.toEpochMilli();
        return link.send("PROPFIND", Wire.FRIENDSHIP, Link.xml(Wire.propfind(asked)), (body, context) -> {
            Props answer = Wire.readMultistatus(body);
            return new Lookup(
                    Link.sender(context),
                    answer.letter.stream()
                            .findFirst()
                            .map(bytes -> Letter.parse(Props.present(bytes)))
                            .orElse(null),
                    Props.shares(answer.share),
                    answer.head.stream()
                            .findFirst()
                            .map(bytes -> Head.parse(Props.present(bytes)))
                            .orElse(null));
        });
    }

    @Override
    public RingRequest.Reply ring(RingRequest request) {
        return link.send(
                "POST",
                Wire.RING,
                new Link.Body(Wire.BINARY, out -> out.write(request.toBytes())),
                (body, context) -> RingRequest.Reply.read(body));
    }

    @Override
    public Replica replica(OwnerId owner) {
        return new RemoteReplica(link, Wire.clonePath(owner));
    }

    @Override
    public Lender lender() {
        return new RemoteLender(link);
    }
}
