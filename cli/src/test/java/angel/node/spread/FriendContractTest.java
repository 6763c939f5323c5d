package angel.node.spread;

import angel.node.Origin;
import java.nio.file.Path;

class FriendContractTest extends HostContract {
    @Override
    void add() {
        addHosts(1);
    }

    @Override
    Path home() {
        return hosts.get(0).home;
    }

    @Override
    void leave() {
        hosts.get(0).stop();
    }

    @Override
    void comeBack() {
        hosts.get(0).start();
    }

    @Override
    Origin source() {
        return hosts.get(0).source();
    }
}
