/* Recursion and pointer chasing, in a balanced search tree. */
#include "random.inc"

typedef struct Node {
  struct Node *left, *right;
  int key, level;
} Node;
static Node nodes[8000], *unused;

static Node* rotate_right(Node* top) {
  Node* left = top->left;
  if (!left || left->level != top->level) return top;
  top->left = left->right;
  left->right = top;
  return left;
}

static Node* rotate_left(Node* top) {
  Node* right = top->right;
  if (!right || !right->right || right->right->level != top->level) return top;
  top->right = right->left;
  right->left = top;
  ++right->level;
  return right;
}

static Node* insert(Node* top, int key) {
  if (!top) {
    *unused = (Node){0, 0, key, 1};
    return unused++;
  }
  if (key < top->key) top->left = insert(top->left, key);
  if (key > top->key) top->right = insert(top->right, key);
  return rotate_left(rotate_right(top));
}

static unsigned fold(const Node* top) {
  return top ? fold(top->left) * 3 + top->key + fold(top->right) * 7 : 1;
}

unsigned run(void) {
  unsigned sum = 0;
  for (int round = 0; round < 60; ++round) {
    Node* root = 0;
    unused = nodes;
    for (unsigned i = 0; i < sizeof nodes / sizeof *nodes; ++i)
      root = insert(root, random_below(99999));
    sum += fold(root);
  }
  return sum;
}
