package dev.costate.autodiff.internal;

import dev.costate.autodiff.Expr;
import java.io.IOException;
import java.io.ObjectInputStream;
import java.io.ObjectOutputStream;
import java.io.Serializable;
import java.util.AbstractList;
import java.util.Collection;

/** An immutable list of expressions that can be serialised however deep they are. */
public final class ExprList extends AbstractList<Expr> implements Serializable {
    private transient Expr[] expressions;

    public ExprList(Collection<? extends Expr> expressions) {
        this.expressions = expressions.toArray(new Expr[0]);
    }

    @Override
    public Expr get(int index) {
        return expressions[index];
    }

    @Override
    public int size() {
        return expressions.length;
    }

    /** With operands written before their readers, serialisation never recurses more than one level. */
    private void writeObject(ObjectOutputStream out) throws IOException {
        out.defaultWriteObject();
        out.writeObject(Graph.order(this));
        out.writeObject(expressions);
    }

    private void readObject(ObjectInputStream in) throws IOException, ClassNotFoundException {
        in.defaultReadObject();
        in.readObject();
        expressions = (Expr[]) in.readObject();
    }
}
